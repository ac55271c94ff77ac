use std::panic::catch_unwind;

fn main() {
    let count = std::env::args().count();
    let _ = catch_unwind(|| panic!("plain words"));
    let _ = catch_unwind(|| panic!("only {count} of 3 in café")); // @formatted
    let _ = catch_unwind(|| std::panic::panic_any(7));
}
