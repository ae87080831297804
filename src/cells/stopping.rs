//! Leaving the kernel's long loops when work is stopped.

use crate::interrupt;

/// Reading the clock costs as much as the cheapest steps, so only one step in this many does it.
const STRIDE: usize = 16;

/// The items, until work is stopped. What such a loop has made is then incomplete: whoever started
/// the work must ask [`interrupt::check`] before trusting it.
pub fn until_stopped<I: IntoIterator>(items: I) -> impl Iterator<Item = I::Item> {
    let counted = items.into_iter().enumerate();
    counted.take_while(|(i, _)| i % STRIDE != 0 || interrupt::check().is_ok()).map(|(_, item)| item)
}
