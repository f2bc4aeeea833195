fn main() {
    treemeta::build("translator.meta");
}
