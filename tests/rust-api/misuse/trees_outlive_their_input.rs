fn main() {
    let forest = {
        let input = String::from("x");
        rust_api_tests::bare::parse(&input).unwrap()
    };
    drop(forest);
}
