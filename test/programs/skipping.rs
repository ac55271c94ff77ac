fn own(n: i32) -> i32 {
    n + 1
}

fn main() {
    let mut numbers = vec![2, 1];
    numbers.push(own(numbers[0])); // @nested
    println!("{}", numbers.len());
    std::process::exit(numbers[2]); // @return
}
