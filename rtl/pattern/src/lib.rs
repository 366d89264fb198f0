//! Test pictures drawn from the raster position.
//!
//! Each turns a position on the BT.601 raster into a 4:2:2 stream, with black in the blanking.

mod bars;
mod card;
mod radius;
mod rows;
mod selector;
mod zone_plate;

pub use card::TestCard;
pub use rows::RowPattern;
pub use selector::Patterns;
pub use zone_plate::ZonePlate;
