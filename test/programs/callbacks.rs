fn main() {
    let v = vec![1, 2, 3];
    let n = v.len(); // @len
    let double = |x: &i32| {
        x * 2 // @double
    };
    let sum: i32 = v.iter().map(double).sum(); // @sum
    println!("{n} {sum}");
}
