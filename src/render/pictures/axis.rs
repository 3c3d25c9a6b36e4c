//! The axes of a chart: where a value goes, and where the ticks are.
//!
//! A value's *place* is its image under the axis's scale, such as its logarithm. Its *share* is how
//! far along the axis it lies, from 0 to 1.

use crate::figures::round_step;
use crate::render::text::number;

/// A value with its text. An empty text makes a grid line only.
pub(super) type Tick = (f64, String);

/// Places beyond this are left out, so that the difference of any two is finite.
const LARGEST_PLACE: f64 = 1e307;

/// Places nearer to 0 than this count as 0.
const SMALLEST_PLACE: f64 = 1e-280;

/// The ends of an axis count as one if they differ by no more than this share of their size.
const LEAST_RELATIVE_SPAN: f64 = 1e-12;

/// What rounding may have added to a share, or to a count of steps.
const SLACK: f64 = 1e-9;

/// The share of its span that an axis adds at each end, unless its ends are round numbers.
const MARGIN: f64 = 0.04;

/// More ticks than a linear axis can have.
const LINEAR_TICKS: u32 = 12;

#[derive(Clone, Debug)]
enum Scale {
    Linear,
    Log,
    Transformed(fn(f64) -> f64, Vec<Tick>),
    /// Row 0 is at the top.
    Rows(Vec<String>),
}

/// An axis. Its ends follow the data unless they are given.
#[derive(Clone, Debug)]
pub(super) struct Axis {
    pub label: String,
    scale: Scale,
    low: Option<f64>,
    high: Option<f64>,
    /// Whether it ends at 0 and 1 at the latest.
    is_probability: bool,
    /// No tick stands beyond this value.
    pub last_tick: f64,
}

impl Axis {
    fn new(label: &str, scale: Scale) -> Self {
        Self {
            label: label.to_owned(),
            scale,
            low: None,
            high: None,
            is_probability: false,
            last_tick: f64::INFINITY,
        }
    }

    pub fn linear(label: &str) -> Self {
        Self::new(label, Scale::Linear)
    }

    /// Values of 0 and less are left out.
    pub fn log(label: &str) -> Self {
        Self::new(label, Scale::Log)
    }

    /// Distance is proportional to the increasing function `place`. The most wanted `ticks` come
    /// first: one that is out of range or would crowd an earlier one loses its text.
    pub fn transformed(label: &str, place: fn(f64) -> f64, ticks: Vec<Tick>) -> Self {
        Self::new(label, Scale::Transformed(place, ticks))
    }

    /// One row for each name, at the values 0, 1, 2, … from the top.
    pub fn rows(names: Vec<String>) -> Self {
        Self::new("", Scale::Rows(names))
    }

    /// Fixes the lower end. Marks beyond it are clipped.
    pub fn from(mut self, low: f64) -> Self {
        self.low = Some(low);
        self
    }

    /// Fixes the upper end. Marks beyond it are clipped.
    pub fn to(mut self, high: f64) -> Self {
        self.high = Some(high);
        self
    }

    /// Keeps its ends within 0 and 1.
    pub fn of_probability(mut self) -> Self {
        self.is_probability = true;
        self
    }

    pub fn row_count(&self) -> Option<usize> {
        match &self.scale {
            Scale::Rows(names) => Some(names.len()),
            _ => None,
        }
    }

    /// The axis with its ends and ticks chosen for these values.
    pub fn fitted(&self, values: &[f64]) -> Ruler<'_> {
        let (mut low, mut high) = self.ends(values);
        if self.is_probability && low < self.place(1.0) {
            (low, high) = (low.max(self.place(0.0)), high.min(self.place(1.0)));
        }
        let mut ruler = Ruler {
            axis: self,
            low,
            high,
            ticks: Vec::new(),
        };
        for (value, text) in self.ticks(low, high) {
            let share = ruler.share(value);
            if (-SLACK..=1.0 + SLACK).contains(&share) && value <= self.last_tick + SLACK {
                ruler.ticks.push((share, text));
            }
        }
        ruler
    }

    fn place(&self, value: f64) -> f64 {
        match &self.scale {
            Scale::Linear => value,
            Scale::Log => value.log10(),
            Scale::Transformed(place, _) => place(value),
            Scale::Rows(_) => -value,
        }
    }

    /// The place of an end that is given, if the scale has one for it.
    fn fixed_place(&self, end: Option<f64>) -> Option<f64> {
        Some(self.place(end?)).filter(|place| place.is_finite())
    }

    /// The places of the two ends.
    fn ends(&self, values: &[f64]) -> (f64, f64) {
        let fixed_low = self.fixed_place(self.low);
        let fixed_high = self.fixed_place(self.high);
        let mut places: Vec<f64> = values.iter().map(|&value| self.place(value)).collect();
        places.retain(|place| place.abs() < LARGEST_PLACE);
        places.extend(fixed_low);
        places.extend(fixed_high);
        let least = places.iter().copied().reduce(f64::min);
        let most = places.iter().copied().reduce(f64::max);

        let mut low = fixed_low.or(least).unwrap_or(0.0);
        let mut high = fixed_high.or(most).unwrap_or(1.0);
        if high - low <= LEAST_RELATIVE_SPAN * high.abs().max(SMALLEST_PLACE) {
            let has_size = matches!(self.scale, Scale::Linear) && high.abs() > SMALLEST_PLACE;
            let room = if has_size { high.abs() / 2.0 } else { 0.5 };
            high = low + room;
            low = fixed_low.unwrap_or(low - room);
        }

        let (wide_low, wide_high) = self.widened(low, high);
        let keeps_high = fixed_high == Some(high);
        (
            fixed_low.unwrap_or(wide_low),
            if keeps_high { high } else { wide_high },
        )
    }

    /// Ends that leave some room around the data.
    fn widened(&self, low: f64, high: f64) -> (f64, f64) {
        match &self.scale {
            Scale::Rows(names) => (0.4 - names.len() as f64, 0.6),
            Scale::Linear => {
                let step = round_step(high - low);
                let first = (low / step + SLACK).floor();
                let last = (high / step - SLACK).ceil();
                (first * step, last * step)
            }
            Scale::Log | Scale::Transformed(..) => {
                let margin = (high - low) * MARGIN;
                (low - margin, high + margin)
            }
        }
    }

    fn ticks(&self, low: f64, high: f64) -> Vec<Tick> {
        match &self.scale {
            Scale::Linear => linear_ticks(low, high),
            Scale::Log => log_ticks(low, high),
            Scale::Transformed(_, ticks) => ticks.clone(),
            Scale::Rows(names) => (0_u32..).map(f64::from).zip(names.clone()).collect(),
        }
    }
}

/// An axis with its ends settled.
pub(super) struct Ruler<'a> {
    axis: &'a Axis,
    low: f64,
    high: f64,
    /// By their shares of the axis, the most wanted first.
    pub ticks: Vec<Tick>,
}

impl Ruler<'_> {
    /// How far along the axis a value lies: from 0 to 1 if it is in range.
    pub fn share(&self, value: f64) -> f64 {
        (self.axis.place(value) - self.low) / (self.high - self.low)
    }

    /// The ticks whose texts fit side by side, if each takes `room(text)` as a share of the axis.
    pub fn labels(&self, room: &dyn Fn(&str) -> f64) -> Vec<(f64, &str)> {
        let mut kept: Vec<(f64, &str)> = Vec::new();
        for (share, text) in &self.ticks {
            let is_apart = |&(other_share, other_text): &(f64, &str)| {
                (share - other_share).abs() >= (room(text) + room(other_text)) / 2.0
            };
            if !text.is_empty() && kept.iter().all(is_apart) {
                kept.push((*share, text));
            }
        }
        kept
    }
}

fn linear_ticks(low: f64, high: f64) -> Vec<Tick> {
    let step = round_step((high - low) * 0.9);
    let first = (low / step - SLACK).ceil();
    // One axis keeps to one notation.
    let is_plain = (1e-3..1e7).contains(&low.abs().max(high.abs()));

    let mut ticks = Vec::new();
    for index in 0..LINEAR_TICKS {
        let value = (first + f64::from(index)) * step;
        let mut text = number(value, 14);
        if !is_plain && value != 0.0 {
            text = format!("{:e}", text.parse().unwrap_or(value));
        }
        ticks.push((value, text));
    }
    ticks
}

/// The ends are given as powers of ten.
fn log_ticks(low: f64, high: f64) -> Vec<Tick> {
    let decades = high - low;
    if decades < 0.7 {
        return linear_ticks(10_f64.powf(low), 10_f64.powf(high));
    }
    let every = round_step(decades).max(1.0) as i32;
    let factors: &[u8] = if decades < 4.0 {
        &[1, 2, 5, 3, 4, 6, 7, 8, 9]
    } else {
        &[1]
    };
    let labelled: &[u8] = if decades > 2.5 { &[1] } else { &[1, 2, 5] };
    let needs_exponents = low < -5.0 || high > 7.0;

    let mut ticks = Vec::new();
    for &factor in factors {
        for power in low.floor() as i32..=high.ceil() as i32 {
            if power % every != 0 {
                continue;
            }
            let value = f64::from(factor) * 10_f64.powi(power);
            let text = if !labelled.contains(&factor) {
                String::new()
            } else if needs_exponents && power != 0 {
                format!("{factor}e{power}")
            } else {
                number(value, 3)
            };
            ticks.push((value, text));
        }
    }
    ticks
}
