//! `serde` for the values of options.
//!
//! Each is stored as the name that a script or a command line would use. So a configuration file
//! can use any alias, and stored data does not depend on the order of an enum's variants.

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::buffer::Buffering;
use crate::detect::Certainty;
use crate::encoding::{Encoding, Errors};
use crate::file::OnLoss;
use crate::lines::Newline;
use crate::text::Format;

macro_rules! stored_by_name {
    ($($type:ty),+) => {$(
        impl Serialize for $type {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.collect_str(self)
            }
        }

        impl<'de> Deserialize<'de> for $type {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                String::deserialize(deserializer)?.parse().map_err(D::Error::custom)
            }
        }
    )+};
}

stored_by_name!(Buffering, Certainty, Encoding, Errors, Newline, OnLoss);

/// A [`Format`] as it is stored. Not every combination is a format: Shift_JIS has no BOM, for
/// example. So these are read through the methods of `Format`, which correct that.
#[derive(Serialize, Deserialize)]
#[serde(rename = "Format")]
struct StoredFormat {
    encoding: Encoding,
    bom: bool,
    newline: Newline,
}

impl Serialize for Format {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        StoredFormat { encoding: self.encoding(), bom: self.bom(), newline: self.newline() }
            .serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Format {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let StoredFormat { encoding, bom, newline } = StoredFormat::deserialize(deserializer)?;
        Ok(Self::new(encoding).with_bom(bom).with_newline(newline))
    }
}
