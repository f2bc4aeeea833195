struct Idle;

impl rust_api_tests::keywords::Host for Idle {}

fn main() {}
