// How a module that another version of treemeta generated begins.
::treemeta_runtime::require_version!("0.0.1");

fn main() {}
