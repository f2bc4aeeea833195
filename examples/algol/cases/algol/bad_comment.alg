BEGIN NEW A;
  A := 1 /* never closed
END
