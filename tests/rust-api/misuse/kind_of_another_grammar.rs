use rust_api_tests::{forms, keywords};

fn main() {
    let forest = forms::parse("").unwrap();
    let _: Option<keywords::Kind> = forest.root().unwrap().kind();
}
