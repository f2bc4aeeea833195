method a {
    b;
