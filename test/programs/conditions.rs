fn visit(round: usize, word: &str, owned: &String, rows: &Vec<usize>) -> usize {
    round + word.len() + owned.len() + rows.len() // @visit
}

fn main() {
    let mut rows = Vec::new();
    for round in 0..60 {
        let word = if round % 20 == 7 { "blue" } else { "blues" };
        rows.push(2 * round);
        visit(round, word, &word.to_string(), &rows);
    }
}
