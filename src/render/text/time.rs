//! Lifetimes and availability as text.
