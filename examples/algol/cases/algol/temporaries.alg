BEGIN NEW A, B;
  A := (A + 1) - (B + 2);
  B := (A - B) + (B - -3);
  A := 1 - (A + B);
  B := -(A + 1)
END
