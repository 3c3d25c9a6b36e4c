//! The classes into which a map sorts its values, and the key that explains them.

use crate::render::pictures::draw::sketch::Sketch;
use crate::render::pictures::svg::{Canvas, Point};
use crate::render::text::number;

pub(super) const CLASSES: usize = 5;

/// The most by which one class exceeds the one below. So the few largest values stand out, however
/// small the smallest are.
const WIDEST_RATIO: f64 = 3.0;

/// Values that differ by a smaller share are alike.
const ALIKE: f64 = 1e-9;

/// The width of a class in the key.
const SWATCH: f64 = 62.0;

/// Classes of equal ratio, from the largest value down.
pub(super) struct Classes {
    largest: f64,
    ratio: f64,
}

impl Classes {
    /// None if no value is above 0.
    pub fn of(values: impl Iterator<Item = f64> + Clone) -> Option<Self> {
        let positive = values.filter(|&value| value > 0.0);
        let largest = positive.clone().reduce(f64::max)?;
        let spread = largest / positive.fold(largest, f64::min);
        let ratio = if spread < 1.0 + ALIKE {
            WIDEST_RATIO
        } else {
            libm::pow(spread, 1.0 / CLASSES as f64).min(WIDEST_RATIO)
        };
        Some(Self { largest, ratio })
    }

    /// Where a class begins. The lowest takes all that is less too.
    fn start(&self, class: usize) -> f64 {
        self.largest / self.ratio.powi((CLASSES - class) as i32)
    }

    pub fn class(&self, value: f64) -> usize {
        (1..CLASSES)
            .filter(|&class| value >= self.start(class))
            .count()
    }

    /// A `sample` of each class, and the values at which they change.
    pub fn key(&self, heading: &str, sample: fn(&mut Canvas, usize, Point)) -> Sketch {
        let mut key = Sketch::blank((SWATCH * (CLASSES as f64 + 0.7), 54.0));
        key.canvas.text("quiet start", (0.0, 7.0), 12.0, heading);
        // Enough digits to tell one bound from the next.
        let digits = (1.0 - libm::log10(self.ratio - 1.0)).ceil().clamp(2.0, 4.0) as usize;
        for class in 0..CLASSES {
            let end = SWATCH * (class + 1) as f64;
            sample(&mut key.canvas, class, (end - SWATCH / 2.0, 27.0));
            key.canvas.path("axis", &format!("M{end} 20V37"));
            let bound = number(self.start(class + 1), digits);
            key.canvas.text("quiet", (end, 46.0), 11.0, &bound);
        }
        key
    }
}
