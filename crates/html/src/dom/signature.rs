//! Files that are opened as pages by mistake. Any other binary file gets a warning.

/// Some bytes that stand at an offset in every file of a format, and in no page.
struct Signature {
    offset: usize,
    bytes: &'static [u8],
}

const fn at(offset: usize, bytes: &'static [u8]) -> Signature {
    Signature { offset, bytes }
}

const SIGNATURES: &[Signature] = &[
    // Pictures: PNG, JPEG, GIF, WebP, TIFF and icons.
    at(0, b"\x89PNG"),
    at(0, b"\xff\xd8\xff"),
    at(0, b"GIF87a"),
    at(0, b"GIF89a"),
    at(8, b"WEBPVP8"),
    at(0, b"II*\0"),
    at(0, b"MM\0*"),
    at(0, b"\0\0\x01\0"),
    // PDF, PostScript and older office documents.
    at(0, b"%PDF-"),
    at(0, b"%!PS"),
    at(0, b"\xd0\xcf\x11\xe0"),
    // Archives: zip, gzip, bzip2, xz, Zstandard, 7z, RAR and tar.
    at(0, b"PK\x03\x04"),
    at(0, b"PK\x05\x06"),
    at(0, b"\x1f\x8b\x08"),
    at(4, b"1AY&SY"),
    at(0, b"\xfd7zXZ"),
    at(0, b"\x28\xb5\x2f\xfd"),
    at(0, b"7z\xbc\xaf"),
    at(0, b"Rar!\x1a"),
    at(257, b"ustar\0"),
    at(257, b"ustar  \0"),
    // Video and sound: MP4 with AVIF, WebM and Ogg.
    at(4, b"ftyp"),
    at(0, b"\x1a\x45\xdf\xa3"),
    at(0, b"OggS\0"),
    // Fonts.
    at(0, b"\0\x01\0\0"),
    at(0, b"OTTO\0"),
    at(0, b"wOFF"),
    at(0, b"wOF2"),
    // Programs: ELF and WebAssembly.
    at(0, b"\x7fELF"),
    at(0, b"\0asm"),
    // What Git LFS leaves in place of a file.
    at(0, b"version https://git-lfs"),
];

pub(crate) fn is_of_another_format(file: &[u8]) -> bool {
    SIGNATURES
        .iter()
        .any(|signature| match file.get(signature.offset..) {
            Some(rest) => rest.starts_with(signature.bytes),
            None => false,
        })
}
