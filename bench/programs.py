"""Programs of about 5 MB for the larger translators: one passage, repeated with fresh names."""

from collections.abc import Callable
from itertools import count

from inputs import MB, fill

TINY = """  if total > @ then
    int step@; bool done;
    step@ := (total + @) / 3 - 2 * limit;  // a comment
    done := not step@ < 0 and limit != 7;
    while step@ >= 10 do step@ := step@ - 10; print step@ od
  else print total = limit fi;
"""

GRACE = """method area@(width, height) scaledBy(factor) {
    def size = width * height + @;  // a comment
    var shape := object { def name = "box @"; method grow(n) { return size.max(n) * 2.5; } };
    if (size > 100) { print "large"; } else { [1, 2, 3].each { item -> shape.grow(item); }; }
    return -size / factor;
}
"""

XL = """function Area@(Width : integer; Height : integer) return integer is
    Size := Width * Height + 16#FF - @  // a comment
    if Size > 100 then
        WriteLn "large: ", Size, Table[Size mod 7].Name
    else
        for I in 1..Size loop Total += 2.5E3 * sin I
    return Size
"""

MISTY = """def area@(width, height | 2) {
    var size: width * height + @  # a comment
    if size > 100 /\\ width <> height
        assign size: max(size, length("large\\n"))
    else
        assign size: {name: "box", sides: [width, height]}.sides[0]
    fi
    return size
}
"""

GRAMMAR = """sum@ = sum@ "+" term :Add@[2] / '(' [ term $( ',' term ) ] ')' :List@[*] / .NUM ;
// a comment
Add@[*left, Neg[*right]] => *left " - " *right %
    [*left, *right]      => < DEPTH <- DEPTH + 1 > Load[*left] "add " .JSON[*right] % ;
"""


def repeated(passage: str) -> str:
    numbers = count(1)
    return "".join(fill(5 * MB, lambda: passage.replace("@", str(next(numbers)))))


PROGRAMS: dict[str, Callable[[], str]] = {
    "tiny": lambda: (
        f"begin int total; int limit; total := 1; limit := 2;\n{repeated(TINY)}print total end\n"
    ),
    "grace": lambda: repeated(GRACE),
    "xl": lambda: repeated(XL),
    "misty": lambda: f"misty module big\n{repeated(MISTY)}end big\n",
    "reader": lambda: f".META sum1\n{repeated(GRAMMAR)}.END\n",
}
