BEGIN NEW A, B;
  IF A + 1 = B THEN BEGIN A := 0; B := 1 + (A - B) END;
  IF A # 0 THEN IF A + 1 = B + 1 THEN B := 1 ELSE B := 2
END
