#[repr(C)]
struct Sample {
    flag: u8,
    pair: (u32, u32),
    maybe: Option<u32>,
}

fn main() {
    let samples = vec![Sample { flag: 1, pair: (2, 3), maybe: Some(4) }];
    std::process::exit(samples[0].flag as i32 + samples[0].pair.0 as i32 + samples[0].maybe.is_some() as i32); // @ready
}
