/* How far A is above B. */
BEGIN NEW A, B, GAP;
  A := 7;
  B := A - 1;
  IF A = B THEN GAP := 0 ELSE GAP := A - B
END
