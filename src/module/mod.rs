//! The `io` module as an interpreter offers it to scripts: whether they may require it, which files
//! they may touch, and its functions over dynamically typed values.
//!
//! A [`Host`] hands out the [`Module`] if its [`Mask`] allows, and the module's [`Policy`] limits
//! what scripts can do with it. A *binding* is the glue for one language. It registers
//! [`Module::constants`], [`FUNCTIONS`] and [`FILE_METHODS`] with its interpreter, and converts
//! [`Value`]s and errors. The arguments are checked here, so a binding need not check them.
//!
//! ```
//! use uncil_io::module::{Host, Mask, Value};
//!
//! assert_eq!(Host::default().require("io").unwrap_err().to_string(), "module not found");
//!
//! let host = Host::new(Mask::DEFAULT | Mask::IO);
//! let io = host.require("io")?;
//! let file = io.call("tempfile", &[false.into(), "w+".into(), "utf16le".into()])?.remove(0);
//! assert_eq!(io.call("file.writeline", &[file, "hi".into()])?, [Value::Int(6)]);
//! # Ok::<(), uncil_io::Error>(())
//! ```

mod function;
mod host;
mod options;
mod policy;
mod table;
mod value;

pub use function::Function;
pub use host::{Host, Mask, Module};
pub use options::option_names;
pub use policy::Policy;
pub use table::{FILE_METHODS, FUNCTIONS};
pub use value::{LineIterator, Value};

pub use crate::device::{Commit, FileSystem, MemoryFiles, Mode};
