a -> b;
