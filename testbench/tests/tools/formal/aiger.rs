//! Steps the and-inverter graph that the prover is given, 64 runs at a time.

use std::collections::HashMap;

pub struct Aiger {
    /// By variable; a bit for each run.
    values: Vec<u64>,
    /// The variable of each latch, and the literal of its next value. All start at 0.
    latches: Vec<[usize; 2]>,
    /// In an order in which they can be evaluated.
    ands: Vec<[usize; 3]>,
    /// The literal of each bit of the ports.
    ports: HashMap<String, usize>,
    pub outputs: Vec<String>,
}

impl Aiger {
    /// Reads Yosys's `write_aiger -ascii -symbols -zinit`.
    pub fn parse(text: &str) -> Self {
        let mut lines = text.lines();
        let numbers = |line: &str| line.split(' ').filter_map(|word| word.parse().ok()).collect::<Vec<usize>>();
        let counts = numbers(lines.next().unwrap());
        let [inputs, latches, outputs, ands] =
            [1, 2, 3, 4].map(|part| lines.by_ref().take(counts[part]).map(numbers).collect::<Vec<_>>());
        let (mut ports, mut names) = (HashMap::new(), vec![String::new(); outputs.len()]);
        for (place, aliases) in lines.take_while(|line| *line != "c").filter_map(|line| line.split_once(' ')) {
            let index: usize = place[1..].parse().unwrap();
            for name in aliases.split(' ') {
                match &place[..1] {
                    "i" => _ = ports.insert(name.to_owned(), inputs[index][0]),
                    "o" => {
                        ports.insert(name.to_owned(), outputs[index][0]);
                        names[index] = name.into();
                    }
                    _ => {}
                }
            }
        }
        Self {
            values: vec![0; counts[0] + 1],
            latches: latches.iter().map(|latch| [latch[0] / 2, latch[1]]).collect(),
            ands: ands.iter().map(|and| [and[0] / 2, and[1], and[2]]).collect(),
            ports,
            outputs: names,
        }
    }

    fn value(&self, literal: usize) -> u64 {
        self.values[literal / 2] ^ (literal as u64 & 1).wrapping_neg()
    }

    pub fn set(&mut self, input: &str, runs: u64) {
        self.values[self.ports[input] / 2] = runs;
    }

    /// After [`Self::evaluate`].
    pub fn get(&self, output: &str) -> u64 {
        self.value(self.ports[output])
    }

    pub fn evaluate(&mut self) {
        for index in 0..self.ands.len() {
            let [result, a, b] = self.ands[index];
            self.values[result] = self.value(a) & self.value(b);
        }
    }

    /// The latches after the next clock edge.
    pub fn next_state(&self) -> Vec<u64> {
        self.latches.iter().map(|&[_, next]| self.value(next)).collect()
    }

    pub fn load(&mut self, state: &[u64]) {
        self.latches.iter().zip(state).for_each(|(&[variable, _], &runs)| self.values[variable] = runs);
    }
}
