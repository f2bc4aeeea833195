def a == 1;
