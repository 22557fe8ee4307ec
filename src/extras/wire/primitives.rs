//! Numbers, and the lists and pairs that are made of other values.

use super::{Reader, Result, Wire, Writer};

macro_rules! little_endian {
    ($($number:ty),*) => {$(
        impl Wire for $number {
            fn read(reader: &mut Reader) -> Result<Self> {
                let mut bytes = [0; size_of::<Self>()];
                bytes.copy_from_slice(reader.take(size_of::<Self>())?);
                Ok(Self::from_le_bytes(bytes))
            }

            fn write(&self, writer: &mut Writer) {
                writer.padded(&self.to_le_bytes(), 0);
            }
        }
    )*};
}

little_endian!(i32, u32, i64, u64);

macro_rules! widened_to_a_word {
    ($($narrow:ty: $java:literal),*) => {$(
        impl Wire for $narrow {
            fn read(reader: &mut Reader) -> Result<Self> {
                reader.number($java, |word| word.try_into().ok())
            }

            fn write(&self, writer: &mut Writer) {
                writer.write(&i32::from(*self));
            }
        }
    )*};
}

widened_to_a_word!(bool: "boolean", i8: "byte", i16: "short", u16: "char");

impl<T: Wire> Wire for Vec<T> {
    fn read(reader: &mut Reader) -> Result<Self> {
        reader.list(T::read)
    }

    fn write(&self, writer: &mut Writer) {
        writer.list(self, T::write);
    }
}

impl<A: Wire, B: Wire> Wire for (A, B) {
    fn read(reader: &mut Reader) -> Result<Self> {
        Ok((reader.read()?, reader.read()?))
    }

    fn write(&self, writer: &mut Writer) {
        writer.write(&self.0);
        writer.write(&self.1);
    }
}

/// A byte array is the one array whose items are packed.
pub(super) fn read_bytes(reader: &mut Reader) -> Result<Vec<u8>> {
    let length = reader.count(1)?;
    Ok(reader.padded(length, 0)?.to_vec())
}

pub(super) fn write_bytes(bytes: &[u8], writer: &mut Writer) {
    writer.count(bytes.len());
    writer.padded(bytes, 0);
}
