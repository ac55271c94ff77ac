// Values whose type GDB resolves anew for each one: enums, and slices.
#![allow(dead_code)]
use std::hint::black_box;
use std::mem::size_of_val;

enum V { Int(u8), N(u32), Text(String) }
struct Point { x: i32, y: i32 }
struct Holder { count: u64, last: Option<u8> }
// It has the field names of a slice.
struct Lookalike { length: u64, data_ptr: u8 }

fn double(number: i32) -> i32 { number * 2 }

fn main() {
    let ints = vec![V::Int(1)];
    let mixed = vec![V::N(70000), V::Text("inner".into()), V::Int(2)];
    let options = vec![Some(5u32), None, Some(6)];
    let hello = String::from("hello");
    let words: &[&str] = &["alpha", "be", "gamma"];
    let points: &[Point] = &[Point { x: 1, y: 2 }, Point { x: 3, y: 4 }];
    let maybes: &[Option<u16>] = &[None, Some(9)];
    let empty: &[Point] = &[];
    let lookalikes: &[Lookalike] = &[Lookalike { length: 7, data_ptr: 1 }];
    let nine = Some(9u16);
    let pointers: [*const Option<u16>; 2] = [std::ptr::null(), &nine];
    let nested = vec![vec![], vec![None, Some(7u16)]];
    let tuple = (1, Some(2u8));
    let holder = Holder { count: 3, last: Some(4) };
    let function: fn(i32) -> i32 = double;
    println!(
        "mixed={} words={} points={} maybes={} lookalikes={} tuple={} holder={}",
        size_of_val(&mixed[..]), size_of_val(words), size_of_val(points), size_of_val(maybes),
        size_of_val(lookalikes), size_of_val(&tuple), size_of_val(&holder),
    );
    black_box((&ints, &options, &hello, &empty, &pointers, &nested, &function)); // @ready
}
