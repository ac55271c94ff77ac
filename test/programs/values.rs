#![allow(dead_code)]
use std::collections::HashMap;
use std::hint::black_box;

#[derive(Debug)]
struct Point { x: i32, y: u64 }
#[derive(Debug)]
enum Shape { Dot, Circle { radius: u8 } }

static TABLE: [u16; 3] = [1, 2, 3];

fn main() {
    let numbers: Vec<i32> = (0..1_000_000).map(|n| n * 3).collect();
    let slice = &numbers[10..14];
    let borrowed = &numbers;
    let text = "é".repeat(5000);
    let word: &str = "wörd";
    let words = vec!["one", "two"];
    let points = vec![Point { x: 1, y: u64::MAX }];
    let boxed = Box::new(Point { x: -1, y: 2 });
    let shared = std::rc::Rc::new(String::from("shared"));
    let array = [7u8; 20];
    let pair = (1, String::from("second"));
    let some = Some(5);
    let shape = Shape::Circle { radius: 9 };
    let map = HashMap::from([(1, String::from("one"))]);
    let layer = 1;
    let layer = black_box(layer) as f64 + 0.5;
    black_box((slice, borrowed, &text, word, &words, &points, &boxed, &shared, array, &pair, some, &shape, &map, layer, &TABLE)); // @ready
    black_box(Shape::Dot);
}
