007; 00.250; 0;
"é \"\\\n\t // no comment"; true;
[]; [false, [1]];
{}; { a; }; { a, b -> return; };
