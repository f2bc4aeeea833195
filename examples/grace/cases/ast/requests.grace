print a + 1 < b;
1 + f 2 + 3;
f g x;
f (1) * 3;
n - 1;
f !a != b;
4.abs.<=(b, c).at(1) put(2, 3);
