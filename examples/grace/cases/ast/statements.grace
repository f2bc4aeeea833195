method prefix! { var x; }
method prefixed { while { iffy } { var1 := 1; } }
if (a) {} else { (a + b).c := 1; }
if (a) {}
elsewhere;
