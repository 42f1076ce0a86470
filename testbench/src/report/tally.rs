//! A histogram small enough to keep several for each of thousands of stations.

use super::{Bin, Summary};

/// Leading bits of a value that its bin keeps.
const PRECISION: u32 = 9;
/// The same for the times in a report.
pub(super) const COARSE: u32 = 4;

/// Counts of values, in bins no wider than 0.4% of their values. Unlike an HDR histogram's, bins without samples
/// take no room.
#[derive(Clone, Debug, Default)]
pub(crate) struct Tally {
    /// The least value of each bin with its count, in rising order.
    bins: Vec<(u64, u64)>,
    count: u64,
    sum: u128,
    max: u64,
}

/// The bits in which the values of `value`'s bin differ.
fn spread(value: u64, precision: u32) -> u64 {
    u64::MAX.unbounded_shr(value.leading_zeros() + precision)
}

impl Tally {
    pub fn record(&mut self, value: u64) {
        self.add(value & !spread(value, PRECISION), 1);
        self.sum += u128::from(value);
        self.raise_max(value);
    }

    /// Notes a value that counts for the maximum only.
    pub fn raise_max(&mut self, value: u64) {
        self.max = self.max.max(value);
    }

    pub fn merge(&mut self, other: &Self) {
        other.bins.iter().for_each(|&(least, count)| self.add(least, count));
        self.sum += other.sum;
        self.raise_max(other.max);
    }

    fn add(&mut self, least: u64, count: u64) {
        match self.bins.binary_search_by_key(&least, |&(least, _)| least) {
            Ok(index) => self.bins[index].1 += count,
            Err(index) => self.bins.insert(index, (least, count)),
        }
        self.count += count;
    }

    pub fn count(&self) -> u64 {
        self.count
    }

    pub fn sum(&self) -> u128 {
        self.sum
    }

    pub fn max(&self) -> u64 {
        self.max
    }

    pub fn mean(&self) -> f64 {
        self.sum as f64 / self.count.max(1) as f64
    }

    /// The summary, with `per_unit` of the values to its unit.
    pub fn summary(&self, per_unit: f64) -> Summary {
        let (rank, mut seen) = (self.count - self.count / 100, 0);
        let reaches = |&&(_, count): &&(u64, u64)| {
            seen += count;
            seen >= rank
        };
        let p99 = self.bins.iter().find(reaches).map_or(0, |&(least, _)| least | spread(least, PRECISION));
        let (mean, p99, max) = (self.mean(), p99.min(self.max) as f64, self.max as f64);
        Summary { count: self.count, mean: mean / per_unit, p99: p99 / per_unit, max: max / per_unit }
    }

    /// The bins of a count.
    pub fn bins(&self) -> Vec<Bin> {
        self.scaled_bins(PRECISION, 1.0)
    }

    /// Bins that keep `precision` leading bits, with `per_unit` of the values to their unit.
    pub fn scaled_bins(&self, precision: u32, per_unit: f64) -> Vec<Bin> {
        let least = |value: u64| value & !spread(value, precision);
        let bin = |bins: &[(u64, u64)]| Bin {
            from: least(bins[0].0) as f64 / per_unit,
            to: (bins[0].0 | spread(bins[0].0, precision)) as f64 / per_unit,
            count: bins.iter().map(|(_, count)| count).sum(),
        };
        self.bins.chunk_by(|a, b| least(a.0) == least(b.0)).map(bin).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn summaries_match_the_sorted_samples() {
        for scale in [1, 7, 1_000_003] {
            let mut halves = [Tally::default(), Tally::default()];
            (1..=500).for_each(|value| halves[value as usize % 2].record(value * scale));
            let [mut tally, other] = halves;
            tally.merge(&other);
            let summary = tally.summary(scale as f64);
            assert_eq!((summary.count, summary.mean, summary.max), (500, 250.5, 500.0));
            assert!((495.0..=495.0 * 1.004).contains(&summary.p99), "{summary:?}");
            for bin in tally.scaled_bins(COARSE, 1.0) {
                let inside = (1..=500).filter(|value| (bin.from..=bin.to).contains(&((value * scale) as f64)));
                assert_eq!(bin.count, inside.count() as u64);
            }
        }
    }
}
