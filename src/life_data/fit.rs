//! Fits each law, and ranks them.

use std::ops::RangeInclusive;

use itertools::Itertools;
use rayon::prelude::*;

use super::attempt::{Attempt, Unfit};
use super::empirical::Empirical;
use super::goodness_of_fit;
use super::law_fit::Fitter;
use super::maximum_likelihood;
use super::nonparametric;
use super::options::{Distribution, FitMethod, FitOptions};
use super::probability_paper::PlottingPosition;
use super::rank_regression::regress;
use super::records::{Data, Records};
use super::result::{Fit, LawFit};
use super::sample::Sample;
use crate::error::{Error, Result, Sentence, Setting, say};
use crate::model::law::Law;

const CONFIDENCES: RangeInclusive<f64> = 0.5..=0.9999;

/// An r² nearer to 1 than this differs from it only by rounding.
const LEAST_UNEXPLAINED: f64 = 1e-12;

impl Records {
    /// Estimates R(t) without a law, fits the six usual laws, and ranks them. The
    /// [module](super) has an example.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Input`](crate::ErrorKind::Input) if the records have fewer distinct times than
    /// a law has parameters, and [`ErrorKind::Limit`](crate::ErrorKind::Limit) if the budget runs
    /// out.
    pub fn fit(&self) -> Result<Fit> {
        self.fit_with(&FitOptions::default())
    }

    /// The same with options. A law that cannot be fitted is listed in [`Fit::unfitted`].
    ///
    /// Time and memory are linear in the number of distinct times, once these are sorted.
    ///
    /// ```
    /// use pathcut::life_data::{Distribution, FitOptions, Records};
    ///
    /// let records = Records::from_times(&[92.0, 97.0, 100.0, 103.0, 108.0], None, None)?;
    /// let options = FitOptions::default().law(vec![Distribution::Normal]).no_test(true);
    /// let mean = records.fit_with(&options)?.laws[0].parameter("mean").unwrap();
    /// assert!((mean.value - 100.0).abs() < 1e-6);
    /// # Ok::<(), pathcut::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`fit`](Self::fit). Also [`ErrorKind::Input`](crate::ErrorKind::Input) for a
    /// confidence outside 0.5 to 0.9999, if a table of R(t) is given an estimator or maximum
    /// likelihood, and if records whose failures have no ranks are given regression or an estimator
    /// that does not hold for them.
    pub fn fit_with(&self, options: &FitOptions) -> Result<Fit> {
        let asked = options.laws_in_order();
        require_confidence(options.confidence)?;
        let method = self.method(options)?;
        self.require_times(&asked, method)?;
        let Empirical {
            estimator,
            steps,
            plotted,
            positions,
            notes,
        } = Empirical::new(&self.data, options.estimator, &self.budget)?;

        let fitter = Fitter {
            records: self,
            method,
            positions: &positions,
            options,
        };
        let mut laws = Vec::new();
        let mut unfitted = Vec::new();
        for (&law, attempt) in asked.iter().zip(self.fit_each(&fitter, &asked)) {
            match attempt {
                Ok(fit) => laws.push(fit),
                Err(Unfit::Because(reason)) => unfitted.push((law, reason.to_owned())),
                Err(Unfit::Stopped(error)) => return Err(error),
            }
        }
        let laws = self.ranked(laws);

        let sample = self.sample();
        let mut notes = [self.notes.clone(), notes].concat();
        notes.extend(sample.and_then(|sample| extrapolation(&laws, sample)));
        let untestable = sample.and_then(goodness_of_fit::untestable);
        if let Some(kind) = untestable.filter(|_| !options.no_test) {
            notes.push(format!(
                "the tests of fit do not hold for {kind}, so the laws are ranked by likelihood \
                 alone"
            ));
        }
        Ok(Fit {
            n: sample.map(|sample| sample.units as u64),
            failures: sample.map(|sample| sample.failures as u64),
            unit: self.unit.clone(),
            estimator,
            earliest_entry: sample.and_then(Sample::earliest_entry),
            intervals: nonparametric::intervals(&steps),
            points: steps.into_iter().map(|step| step.point).collect(),
            method,
            confidence: options.confidence,
            best: laws.first().map(|fit| fit.law),
            laws,
            unfitted,
            notes,
            positions,
            plotted,
            untestable,
        })
    }

    /// Only the law that `fit` would give by default.
    pub(crate) fn estimate(&self, law: Distribution) -> Result<Law> {
        self.require_times(&[law], FitMethod::Mle)?;
        let attempt = match &self.data {
            Data::Sample(sample) => maximum_likelihood::estimate(law, sample, &self.budget),
            Data::Curve(points) => {
                let positions = PlottingPosition::of_table(&nonparametric::tabulated(points));
                regress(law, &positions, &self.budget).map(|line| line.law)
            }
        };
        match attempt {
            Ok(fitted) => Ok(fitted),
            Err(Unfit::Stopped(error)) => Err(error),
            Err(Unfit::Because(reason)) => {
                let cause = format!("the {law} law cannot be fitted to the records: {reason}");
                let remedy = say!("{} shows which laws can", Sentence::call("fit", &[]));
                Err(Error::input(cause).advise(remedy))
            }
        }
    }

    fn sample(&self) -> Option<&Sample> {
        match &self.data {
            Data::Sample(sample) => Some(sample),
            Data::Curve(_) => None,
        }
    }

    fn method(&self, options: &FitOptions) -> Result<FitMethod> {
        if let Some(sample) = self.sample() {
            if options.method == Some(FitMethod::Regression) && !sample.has_ranks() {
                let cause = "regression needs each failure's rank among all units, which late \
                             entry or overlapping intervals leave unknown";
                let remedy = say!("leave out {} to fit by maximum likelihood", Setting::Method);
                return Err(Error::input(cause).advise(remedy));
            }
            return Ok(options.method.unwrap_or(FitMethod::Mle));
        }
        let refusal = |what: &str, setting: Setting| {
            let cause = format!("{what} needs counts of units, and a table of R(t) has none");
            Error::input(cause).advise(say!("leave out {}", setting))
        };
        if options.method == Some(FitMethod::Mle) {
            return Err(refusal("maximum likelihood", Setting::Method));
        }
        if options.estimator.is_some() {
            return Err(refusal("an estimator", Setting::Estimator));
        }
        Ok(FitMethod::Regression)
    }

    /// Fails if some law has more parameters than the records can settle.
    fn require_times(&self, laws: &[Distribution], method: FitMethod) -> Result<()> {
        let mut distinct = self.data.distinct_times();
        let has_survivor = self.sample().is_some_and(Sample::outlasts_failures);
        if distinct == 1 && method == FitMethod::Mle && has_survivor {
            distinct = 2;
        }
        let Some(law) = laws.iter().find(|law| law.parameters().len() > distinct) else {
            return Ok(());
        };

        let mut remedy = format!("the {law} law needs at least {}", law.parameters().len());
        if distinct == 1 {
            remedy += "; the exponential law needs only one";
        }
        Err(self.too_few_times.clone().help(remedy))
    }

    fn fit_each(&self, fitter: &Fitter, laws: &[Distribution]) -> Vec<Attempt<LawFit>> {
        if let [only] = *laws {
            return vec![fitter.fit(only)];
        }
        let fit_all = || laws.par_iter().map(|&law| fitter.fit(law)).collect();
        self.budget.parallel(fit_all)
    }

    /// The best first, and the rejected last. Equals keep their order, the simplest first.
    fn ranked(&self, fits: Vec<LawFit>) -> Vec<LawFit> {
        let all_have_aicc = fits.iter().all(|fit| fit.aicc.is_some());
        let is_worse = |one: &LawFit, other: &LawFit| {
            let by_test = one.is_rejected().cmp(&other.is_rejected());
            let [one, other] = [one, other].map(|fit| self.criterion(fit, all_have_aicc));
            by_test.then(one.total_cmp(&other)).is_gt()
        };

        let mut ranked: Vec<LawFit> = Vec::new();
        for fit in fits {
            let place = ranked.partition_point(|earlier| !is_worse(earlier, &fit));
            ranked.insert(place, fit);
        }
        ranked
    }

    /// Akaike's criterion, of which less is better. It is plain unless `corrected`, since the
    /// correction needs two more units than parameters.
    ///
    /// For a table of R(t) it is that of the least-squares line, so that a second parameter must
    /// earn its place.
    fn criterion(&self, fit: &LawFit, corrected: bool) -> f64 {
        let k = fit.parameters.len() as f64;
        if let (Data::Curve(_), Some(straightness)) = (&self.data, fit.straightness) {
            return least_squares_aicc(straightness, k, self.data.distinct_times() as f64);
        }
        let plain = fit.log_likelihood.map(|value| 2.0 * (k - value));
        let criterion = if corrected { fit.aicc } else { plain };
        criterion.unwrap_or(f64::INFINITY)
    }
}

/// A note on the laws whose confidence region lets few units live to the earliest entry. Such a
/// region is long and bent, and may not close, so rays from its middle can miss a corner.
fn extrapolation(laws: &[LawFit], sample: &Sample) -> Option<String> {
    const FEW_PERCENT: f64 = 1.0;
    let age = sample.earliest_entry()?;
    let lets_few_enter = |fit: &&LawFit| {
        let hazard = fit.hazard_interval(age);
        hazard.is_some_and(|hazard| 100.0 * (-hazard.upper).exp() < FEW_PERCENT)
    };
    let names = laws
        .iter()
        .filter(lets_few_enter)
        .map(|fit| fit.law)
        .join(", ");
    (!names.is_empty()).then(|| {
        format!(
            "under some laws ({names}) the records allow that less than {FEW_PERCENT} % of new \
             units live to the earliest entry, so their mean life and B10 are guesses, and their \
             intervals may be too short"
        )
    })
}

/// For a line of `k` parameters through `n` points.
fn least_squares_aicc(straightness: f64, k: f64, n: f64) -> f64 {
    // A line through as many points as it has parameters proves nothing.
    let unexplained = if n > k {
        (1.0 - straightness).max(LEAST_UNEXPLAINED)
    } else {
        f64::INFINITY
    };
    n * unexplained.ln() + 2.0 * k * n / (n - k - 1.0).max(1.0)
}

fn require_confidence(confidence: f64) -> Result<()> {
    if CONFIDENCES.contains(&confidence) {
        return Ok(());
    }
    let (least, most) = CONFIDENCES.into_inner();
    let cause = format!("the confidence {confidence} is not between {least} and {most}");
    Err(Error::input(cause).help("write 95 % as 0.95"))
}
