//! The compiler that is built from the seed generates that very seed. `cargo bootstrap` runs this.

#[test]
fn the_seed_generates_itself() {
    let root = std::path::Path::new(env!("CARGO_MANIFEST_DIR"));
    for name in ["reader", "emitter"] {
        let grammar = treemeta::Grammar::load(root.join(format!("{name}.meta"))).unwrap();
        let seed =
            std::fs::read_to_string(root.join(format!("../bootstrap/src/{name}.rs"))).unwrap();
        assert!(grammar.generate().unwrap() == seed, "{name}.rs is stale: run `cargo bootstrap`");
    }
}
