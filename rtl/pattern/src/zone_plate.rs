//! The zone plate.

use widecast_rtl_common::prelude::*;
use widecast_spec::levels::Y_BLACK;
use widecast_spec::pattern::{ZONE_STEPS, zone_luma, zone_weights};
use widecast_spec::raster::Standard;

use crate::radius::Radius;

/// Rings whose frequency rises with the distance from the centre. It has no colour.
#[derive(LogicBlock, SmartDefault)]
pub struct ZonePlate {
    pub at: Signal<In, Position>,
    pub y: Reg<U<10>, Out>,
    area: PictureArea,
    radius: Radius,
    #[default(Rom::new((0..ZONE_STEPS).map(zone_luma)))]
    luma: Rom<10, U<10>>,
    #[default(Delay::new(Radius::LATENCY + latency::ROM))]
    in_picture: Delay<Bit>,
}

impl ZonePlate {
    pub const LATENCY: usize =
        PictureArea::LATENCY + Radius::LATENCY + latency::ROM + latency::REGISTER;

    pub fn new(standard: Standard) -> Self {
        Self {
            area: PictureArea::new(standard),
            radius: Radius::new(standard, zone_weights(standard)),
            ..Self::default()
        }
    }
}

impl Logic for ZonePlate {
    #[hdl_gen]
    fn update(&mut self) {
        self.area.at.next = self.at.val();
        connect!(self.area => self.radius: column, row);
        self.in_picture.x.next = self.area.in_picture.val();
        self.luma.address.next = self.radius.squares.val().get_bits::<10>(6);

        self.y.next = Y_BLACK.into();
        if self.in_picture.y.val() {
            self.y.next = self.luma.data.val();
        }
    }
}
