at(1) put 2;
