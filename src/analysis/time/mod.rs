//! Reliability over time: lifetimes, production and availability.
