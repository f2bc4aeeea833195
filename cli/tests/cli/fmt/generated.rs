//! Random grammars with every form of the language, and the tokens that are easy to run together.

use super::meaning::Blanks;

/// A line for each kind of part, with its forms between `|`. The first form ends a recursion.
/// `~~` stands for blanks that must be there; a space, for blanks that may be left out.
const FORMS: &str = r#"
GRAMMAR   .META ~~ top ~~ DIRECTIVES top = 'go' TESTS ; .word = 'w' SCAN ; pair< x , y > = x ~~ y ; leaf = .ID ; REMARK Out CLAUSES ; Any / => 'any' ; Each := * 1 ; .END ~~ REMARK
DIRECTIVES .TABLE ~~ t ; | .LIST ; .DELIM ( 23 , 24 , 25 ) REMARK .TABLE ~~ t "a" 'b' = 1 , "c" , "d" = - 2 ; | .CHARSET ~~ UNICODE ; .GLOBALS ~~ 60 ; .RESERVED "if" 'else' ; .EXTERN ~~ host ; .TABLE ~~ t ;
REMARK    ~~ | %note0note%
TESTS     TEST | TEST ~~ TESTS | TEST ~~ TESTS | TEST ~~ TEST ~~ TESTS | TEST ~~ 'x' ? 3 ? | TEST ~~ leaf ? "why" ?
CHOICE    'a' TESTS | 'b' TESTS / ~~ CHOICE | <- 'c' TESTS / ~~ CHOICE
TEST      TOKEN | TOKEN | ( CHOICE ) | [ CHOICE ] | $ ( CHOICE ) | $ ~~ 2$ ~~ TOKEN | 1$ TOKEN | 2$3 ~~ 1$ TOKEN | & TOKEN | ! TOKEN | ~ TOKEN | pair< TOKEN , ( CHOICE ) > | leaf ~~ < ~~ STATEMENT > | leaf : Any [ 1 ] ~~ * ~~ .EMPTY | : Any ~~ leaf [ * ] | + 'x' | leaf + * 1 ~~ .EMPTY | + < ~~ SUM > | + { 'x' } | .EOF | leaf ~~ .SAME [ * 1 ] | .TIGHT ( CHOICE ) | .WHILE ( CHOICE ) | .RECOVER ( CHOICE ; ';' ) | .WITH ( A <- SUM , B <- 1 ; CHOICE ) | .CHECK ( Any [ ] )
TOKEN     'a' | "a long string that fills a good part of a line" | "b"i | . 'é' | "日本" | @ 17 | .ID | .word | .[a-z\]%] | leaf | '/*' | '//'
SCAN      .[a-z] | { 1$ .[0-9] } + "x" | $ ( ! '"' .CHR )
CLAUSES   CLAUSE | CLAUSE ~~ CLAUSES | CLAUSE / CLAUSES
CLAUSE    [ * a , PATTERN , * rest ... ] => OUTPUT
PATTERN   - | 'x' | .ID | Any [ PATTERN , ... ] | * a | * 1 | Any [ ] | Any [ PATTERN , PATTERN ]
OUTPUT    ITEMS | ITEMS | ITEMS / ~~ OUTPUT
ITEMS     ITEM | ITEM ~~ ITEMS | ITEM ~~ ITEM ~~ ITEMS
ITEM      % | % | 'x' | "a long string that fills a good part of a line" | * a | * a : * 1 | # 1 | @ 17 | .FILE | ( OUTPUT ) | .INDENT ( OUTPUT ) | .INDENT [ 2 ] ( OUTPUT ) | $ ( * rest ; ", " ) | < ~~ STATEMENT > | .JSON [ * a ] | Any [ VALUE , VALUE ] | Any [ * rest ... ] | .WITH ( A <- 1 ; OUTPUT ) | Each [ ]
VALUE     * a | 'x' | # 2 | < ~~ SUM > | { OUTPUT } | Any [ VALUE ] | .GET [ t , VALUE ] : * 1 | .GET [ t , VALUE , VALUE ] | .ALL [ t ]
STATEMENT A <- SUM | A < ~~ - 3 | A <- 3 | A > SUM | A # SUM | A <= SUM | A = SUM | OUT [ SUM ] | STATEMENT ; STATEMENT
SUM       OPERAND | OPERAND | SUM OPERATOR ~~ OPERAND
OPERATOR  + | - | * | / | % | & | ! | : | ↑ | ^
OPERAND   1 | - 2 | A | ( SUM ) | ( ( SUM ) ) | POP [ 0 ] | LEN [ 'x' ]
"#;

pub fn grammar(blanks: &mut Blanks) -> String {
    let mut generator = Generator { calm: blanks.random.usize(..400), blanks, text: String::new() };
    generator.expand("GRAMMAR", 0);
    generator.text
}

struct Generator<'b> {
    blanks: &'b mut Blanks,
    calm: usize,
    text: String,
}

impl Generator<'_> {
    fn expand(&mut self, word: &str, depth: usize) {
        let forms = FORMS.lines().find_map(|line| line.strip_prefix(word)?.strip_prefix(' '));
        let Some(forms) = forms else {
            if word == "~~" || self.blanks.random.bool() {
                self.text += &self.blanks.next(self.calm);
            }
            return self.text += word.trim_start_matches("~~");
        };
        let forms: Vec<&str> = forms.split(" | ").collect();
        let mut rest = forms[if depth > 9 { 0 } else { self.blanks.random.usize(..forms.len()) }];
        while let Some(first) = rest.split_whitespace().next() {
            rest = rest.trim_start();
            let is_open = first.starts_with('"') && first.matches('"').count() == 1;
            let length = if is_open { rest[1..].find('"').unwrap() + 2 } else { first.len() };
            self.expand(&rest[..length], depth + 1);
            rest = &rest[length..];
        }
    }
}
