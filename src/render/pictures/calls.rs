//! The public calls of a [`System`] that give pictures. Each gathers data in `figures`, and then
//! renders them. No other file of this folder knows a system.

use super::{draw, plots, report};
use crate::analysis::{BoundsOptions, System};
use crate::error::Result;
use crate::figures::{
    Against, DrawOptions, Drawing, EventTree, Live, Map, PlantReport, Plot, Report, ReportOptions,
    SupplyReport, View, availability_curve,
};
use crate::time::{AvailabilityOptions, LifetimeOptions};

impl System {
    /// The system as an SVG picture. It needs no failure data, and a network needs no terminals.
    /// A plant whose top event is not chosen gives its event trees.
    ///
    /// ```
    /// use pathcut::{Model, Scenario, System};
    ///
    /// let model = Model::from_formula("atleast(2, A, B, C)")?;
    /// let system = System::new(model, &Scenario::default())?;
    /// assert!(system.draw()?.contains(">2/3<"));
    /// # Ok::<(), pathcut::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Limit`](crate::ErrorKind::Limit) if the system is too large to lay out, or the
    /// budget runs out.
    pub fn draw(&self) -> Result<String> {
        self.draw_with(&DrawOptions::default())
    }

    /// The system as SVG or DOT text. [`DrawOptions`] has an example.
    ///
    /// # Errors
    ///
    /// As for [`draw`](Self::draw). Also [`ErrorKind::Input`](crate::ErrorKind::Input) if the
    /// options name a component or a set that is not there, ask for the tree of a system without
    /// gates or the map of what is no network, or shade by a measure whose data are missing.
    pub fn draw_with(&self, options: &DrawOptions) -> Result<String> {
        if options.makes_event_trees_of(self) {
            return Ok(draw::event_trees_file(
                &EventTree::gather_all(self)?,
                self.model(),
            ));
        }
        if let Some(form) = options.view.rewired(self)? {
            return form.draw_with(&options.clone().view(View::Blocks));
        }
        let drawing = Drawing::gather(self, options)?;
        if options.makes_a_map_of(self) {
            return draw::map_file(&Map::gather(self, drawing, Some(0))?);
        }
        draw::file(&drawing, options)
    }

    /// R(t) inside its min-max band, and the hazard below it, as an SVG file.
    ///
    /// The axis ends at `until`, at the horizon, at the last of several times, or where nearly all
    /// systems have failed. There is no band beside a simulation or an age, or where those bounds
    /// do not hold or cost too much.
    ///
    /// ```
    /// use pathcut::time::LifetimeOptions;
    /// use pathcut::{Model, Scenario, System};
    ///
    /// let system = System::new(Model::from_formula("A | B")?, &Scenario::default().rate(0.01))?;
    /// let svg = system.lifetime_plot(&LifetimeOptions::default())?;
    /// assert!(svg.contains("min-max bounds") && svg.contains("hazard"));
    /// # Ok::<(), pathcut::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`curve_with`](Self::curve_with).
    pub fn lifetime_plot(&self, options: &LifetimeOptions) -> Result<String> {
        let plot = Plot::gather_lifetime(&self.with_causes_as_laws(), options)?;
        Ok(plots::lifetime_file(&plot, self.model(), options))
    }

    /// The unavailability over time and its long-run average, as an SVG file. Proof tests make it a
    /// saw-tooth.
    ///
    /// ```
    /// use pathcut::{Model, Scenario, System};
    ///
    /// let system = System::new(Model::load("fixtures/trip-1oo2.toml")?, &Scenario::default())?;
    /// assert!(system.availability_plot(&Default::default())?.contains("PFDavg"));
    /// # Ok::<(), pathcut::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`availability_with`](Self::availability_with).
    pub fn availability_plot(&self, options: &AvailabilityOptions) -> Result<String> {
        let title = self.model().title().unwrap_or_default();
        Ok(plots::unavailability(&availability_curve(self, options)?, title).document())
    }

    /// The bounds around the exact R, against p or time, as an SVG file.
    ///
    /// The title names what was too costly to include.
    ///
    /// ```
    /// use pathcut::pictures::Against;
    /// use pathcut::{BoundsOptions, Model, Scenario, System};
    ///
    /// let system = System::new(Model::from_formula("A & (B | C)")?, &Scenario::default())?;
    /// let svg = system.bounds_plot(&BoundsOptions::default(), Against::P)?;
    /// assert!(svg.contains("product bounds"));
    /// # Ok::<(), pathcut::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`bounds_with`](Self::bounds_with), if no kind of bounds can be drawn. Also
    /// [`ErrorKind::Input`](crate::ErrorKind::Input) for a time axis where nothing depends on time.
    pub fn bounds_plot(&self, options: &BoundsOptions, against: Against) -> Result<String> {
        let plot = Plot::gather_bounds(self, options, against)?;
        Ok(plots::bounds_file(&plot, self.model()))
    }

    /// A self-contained, interactive HTML page about the system.
    ///
    /// A part that lacks data or costs too much is left out, and the page says so. A network with
    /// sources and no sink gets a page on its [`supply`](Self::supply), with a map. A plant
    /// whose top event is not chosen gets one on its sequences and top gates.
    ///
    /// ```
    /// use pathcut::{Model, Scenario, System};
    ///
    /// let system = System::new(Model::from_formula("A | B")?, &Scenario::default().p(0.9))?;
    /// assert!(system.report()?.contains("<dt>Reliability</dt><dd>0.99</dd>"));
    /// # Ok::<(), pathcut::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Input`](crate::ErrorKind::Input) for a network without terminals, and
    /// [`ErrorKind::Limit`](crate::ErrorKind::Limit) if the budget's time runs out.
    pub fn report(&self) -> Result<String> {
        self.report_with(&ReportOptions::default())
    }

    /// The same, with options. [`ReportOptions`] has an example.
    ///
    /// # Errors
    ///
    /// As for [`report`](Self::report), and if `until` is not a time above 0 or `limit` is above
    /// 10,000.
    pub fn report_with(&self, options: &ReportOptions) -> Result<String> {
        if self.model().is_supply_network() {
            return report::supply_file(&SupplyReport::gather(self, options)?);
        }
        if self.model().lacks_top() {
            return report::plant_file(&PlantReport::gather(self, options)?);
        }
        let report = Report::gather(self, options)?;
        // Only the layout tells whether the drawing fits, and so whether a reader can click on it.
        let diagram = report.drawing.as_ref().map(report::diagram);
        let live = Live::gather(&report, matches!(diagram, Some(Ok(_))))?;
        report::file(&report, diagram, &live)
    }
}
