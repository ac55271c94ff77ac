fn main() {
    let mut sum = 0;
    for step in 1..5 {
        sum += step; // @add
    }
    println!("{sum}"); // @last
}
