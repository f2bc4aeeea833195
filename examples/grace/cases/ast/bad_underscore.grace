return_value;
