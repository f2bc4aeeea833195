var object := 1;
