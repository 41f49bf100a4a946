//! Pixels that came from the host.

use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use fearless_simd::{Level, dispatch};
use kurbo::{Affine, Rect};

use super::patches::Patches;
use super::pixel_format::{are_opaque, within_alpha};
use super::{Color, PixelFormat};
use crate::area::Area;
use crate::bitmap::{Bitmap, View};
use crate::fingerprint::{Fingerprint, Subject};
use crate::{Error, MAX_SIDE, pixel};

/// How an image is magnified.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Smoothing {
    /// Neighbouring pixels blend.
    #[default]
    Smooth,
    /// Each pixel becomes a sharp rectangle.
    Pixelated,
}

/// Bytes that a host shares with an [`Image`]. `as_ref` must always give the same slice.
pub type SharedBytes = Arc<dyn AsRef<[u8]> + Send + Sync>;

#[derive(Clone)]
enum Storage {
    Own(Arc<Bitmap>),
    /// The host's own bytes, which were found to be premultiplied RGBA in aligned words.
    Shared {
        /// They are only read, so they need not keep a scene from crossing `catch_unwind`.
        bytes: Arc<AssertUnwindSafe<SharedBytes>>,
        area: Area,
        stride: usize,
    },
    /// An area of other stored pixels.
    Part {
        whole: Arc<Self>,
        area: Area,
    },
}

impl Storage {
    #[inline]
    fn view(&self) -> View<'_> {
        match self {
            Self::Own(bitmap) => bitmap.view(),
            Self::Shared {
                bytes,
                area,
                stride,
            } => View {
                area: *area,
                pixels: as_words((*bytes.0).as_ref()).expect("shared bytes stay where they are"),
                stride: *stride,
            },
            Self::Part { whole, area } => whole.view().cropped(*area).moved(-area.x0, -area.y0),
        }
    }
}

/// An image. Clones share the pixels, and two images with equal pixels share what is cached for them.
#[derive(Clone)]
pub struct Image {
    storage: Storage,
    /// That of the stored pixels, without the patches.
    stored_fingerprint: Fingerprint,
    is_opaque: bool,
    /// What has been drawn over the stored pixels, if this is the image of a surface.
    patches: Option<Arc<Patches>>,
}

impl std::fmt::Debug for Image {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter
            .debug_struct("Image")
            .field("width", &self.width())
            .field("height", &self.height())
            .finish_non_exhaustive()
    }
}

/// What is learnt of an image's pixels while each row is still in the processor's cache.
struct Survey {
    fingerprint: Fingerprint,
    is_opaque: bool,
}

impl Survey {
    fn new(area: Area) -> Self {
        Self {
            fingerprint: Fingerprint::of(Subject::Image).with_area(area),
            is_opaque: true,
        }
    }

    #[inline(always)]
    fn add(&mut self, row: &[u32]) {
        self.fingerprint = self.fingerprint.with_pixels(row);
        self.is_opaque = self.is_opaque && are_opaque(row);
    }

    fn into_image(self, storage: Storage) -> Image {
        Image {
            storage,
            stored_fingerprint: self.fingerprint,
            is_opaque: self.is_opaque,
            patches: None,
        }
    }
}

impl Image {
    /// Copies an image whose rows follow each other with no padding.
    pub fn new(bytes: &[u8], width: u32, height: u32, format: PixelFormat) -> Result<Self, Error> {
        let stride = (width as usize).saturating_mul(4);
        Self::with_stride(bytes, width, height, stride, format)
    }

    /// Copies an image whose rows start `stride` bytes apart.
    pub fn with_stride(
        bytes: &[u8],
        width: u32,
        height: u32,
        stride: usize,
        format: PixelFormat,
    ) -> Result<Self, Error> {
        let area = check_buffer(bytes.len(), width, height, stride, 4)?;

        let mut survey = Survey::new(area);
        let mut pixels = Vec::with_capacity(area.len());
        dispatch!(Level::new(), _simd => for row in bytes.chunks(stride).take(area.height()) {
            let start = pixels.len();
            let (words, _) = row[..4 * area.width()].as_chunks();
            pixels.extend(words.iter().map(|&word| u32::from_le_bytes(word)));

            format.decode(&mut pixels[start..]);
            survey.add(&pixels[start..]);
        });

        Ok(survey.into_image(Storage::Own(Arc::new(Bitmap { area, pixels }))))
    }

    /// An image in bytes that the host shares, whose rows start `stride` bytes apart.
    ///
    /// Premultiplied or opaque RGBA is read where it lies, if its rows are aligned to four bytes.
    /// Anything else is copied.
    pub fn from_shared(
        bytes: SharedBytes,
        width: u32,
        height: u32,
        stride: usize,
        format: PixelFormat,
    ) -> Result<Self, Error> {
        let slice = (*bytes).as_ref();
        let area = check_buffer(slice.len(), width, height, stride, 4)?;

        match dispatch!(Level::new(), _simd => survey_in_place(slice, area, stride, format)) {
            Some(survey) => Ok(survey.into_image(Storage::Shared {
                bytes: Arc::new(AssertUnwindSafe(bytes)),
                area,
                stride: stride / 4,
            })),
            None => Self::with_stride(slice, width, height, stride, format),
        }
    }

    /// An image of one colour, from a byte of alpha for each pixel in rows `stride` bytes apart.
    pub fn from_alpha(
        alphas: &[u8],
        width: u32,
        height: u32,
        stride: usize,
        color: Color,
    ) -> Result<Self, Error> {
        let area = check_buffer(alphas.len(), width, height, stride, 1)?;
        let color = color.pixel();

        let mut survey = Survey::new(area);
        let mut bitmap = Bitmap::new(area);
        for (y, alphas) in area.rows().zip(alphas.chunks(stride)) {
            let row = bitmap.row_mut(area, y);
            for (pixel, &alpha) in row.iter_mut().zip(alphas) {
                *pixel = pixel::scale(color, alpha.into());
            }
            survey.add(row);
        }

        Ok(survey.into_image(Storage::Own(Arc::new(bitmap))))
    }

    /// The width in pixels.
    pub fn width(&self) -> u32 {
        self.area().width() as u32
    }

    /// The height in pixels.
    pub fn height(&self) -> u32 {
        self.area().height() as u32
    }

    /// The pixels that `rect` touches, as an image of their own, or `None` if it touches none.
    ///
    /// They are not copied. Resampling a part never blends in the pixels around it, as a sprite
    /// or a slice of a nine-patch needs.
    pub fn cropped(&self, rect: Rect) -> Option<Self> {
        let mut area = Area::around(rect).intersect(self.area());
        if area.is_empty() {
            return None;
        }
        let fingerprint = self.fingerprint().with_area(area);

        let whole = match &self.storage {
            // A surface's pixels lie apart, and only these are brought together.
            _ if self.is_surface() => {
                let mut bitmap = Bitmap::new(area);
                bitmap.copy_from(self.view(area, &mut Bitmap::default()));
                Arc::new(Storage::Own(Arc::new(bitmap)))
            }
            Storage::Part { whole, area: outer } => {
                area = area.moved(outer.x0, outer.y0);
                whole.clone()
            }
            storage => Arc::new(storage.clone()),
        };

        let survey = Survey {
            fingerprint,
            is_opaque: self.is_opaque,
        };
        Some(survey.into_image(Storage::Part { whole, area }))
    }

    /// A bitmap at the origin, with a fingerprint of what it was drawn from.
    pub(crate) fn from_bitmap(bitmap: Arc<Bitmap>, fingerprint: Fingerprint) -> Self {
        let survey = Survey {
            fingerprint,
            is_opaque: false,
        };
        survey.into_image(Storage::Own(bitmap))
    }

    pub(crate) fn area(&self) -> Area {
        match &self.storage {
            Storage::Own(bitmap) => bitmap.area,
            Storage::Shared { area, .. } => *area,
            Storage::Part { area, .. } => area.moved(-area.x0, -area.y0),
        }
    }

    /// Whether it is known to be opaque.
    pub fn is_opaque(&self) -> bool {
        self.is_opaque
    }

    pub(super) fn is_surface(&self) -> bool {
        self.patches.is_some()
    }

    /// The map that stretches its pixels over `rect`.
    pub(crate) fn placed_over(&self, rect: Rect) -> Affine {
        let across = rect.width() / f64::from(self.width());
        let down = rect.height() / f64::from(self.height());
        Affine::new([across, 0.0, 0.0, down, rect.x0, rect.y0])
    }

    pub(crate) fn fingerprint(&self) -> Fingerprint {
        match &self.patches {
            Some(patches) => self.stored_fingerprint.with(patches.fingerprint()),
            None => self.stored_fingerprint,
        }
    }

    /// A fingerprint of the pixels in `asked`, or nearest to it, and of a margin round those. An
    /// update of a surface elsewhere leaves it as it is.
    pub(crate) fn fingerprint_within(&self, asked: Area, margin: i32) -> Fingerprint {
        let Some(patches) = &self.patches else {
            return self.stored_fingerprint;
        };

        let whole = self.area();
        let nearest = Area {
            x0: asked.x0.clamp(0, whole.x1 - 1),
            y0: asked.y0.clamp(0, whole.y1 - 1),
            x1: asked.x1.clamp(1, whole.x1),
            y1: asked.y1.clamp(1, whole.y1),
        };
        let read = nearest.grown(margin).intersect(whole);
        patches.fingerprint_within(read, self.stored_fingerprint)
    }

    /// The pixels of an area inside it. They are brought together in `joined` if they lie apart.
    #[inline]
    pub(crate) fn view<'a>(&'a self, area: Area, joined: &'a mut Bitmap) -> View<'a> {
        match &self.patches {
            Some(patches) => patches.view(self.storage.view(), area, joined),
            None => self.storage.view().cropped(area),
        }
    }

    /// The same pixels, ready to be patched.
    pub(super) fn into_surface(mut self) -> Self {
        if self.patches.is_none() {
            self.patches = Some(Arc::new(Patches::new(self.area())));
        }
        self
    }

    /// Draws `patch` over `area` of a surface's image.
    pub(super) fn patch(&mut self, area: Area, patch: &Self) {
        let Some(mut patches) = self.patches.take() else {
            return;
        };

        let mut joined = Bitmap::default();
        let pixels = patch.view(patch.area(), &mut joined);
        let pixels = pixels.moved(area.x0, area.y0);
        Arc::make_mut(&mut patches).draw(self.storage.view(), pixels, patch.fingerprint());

        self.patches = Some(patches);
        self.is_opaque &= patch.is_opaque;
    }
}

impl TryFrom<tiny_skia::Pixmap> for Image {
    type Error = Error;

    /// Takes over the pixmap's pixels, without copying them.
    fn try_from(pixmap: tiny_skia::Pixmap) -> Result<Self, Error> {
        let width = pixmap.width();
        let height = pixmap.height();
        let stride = 4 * width as usize;
        let bytes = Arc::new(pixmap.take());
        Self::from_shared(bytes, width, height, stride, PixelFormat::RgbaPremultiplied)
    }
}

fn as_words(bytes: &[u8]) -> Option<&[u32]> {
    bytemuck::try_cast_slice(&bytes[..bytes.len() / 4 * 4]).ok()
}

/// Returns `None` unless the bytes can be read as pixels just as they are.
#[inline(always)]
fn survey_in_place(bytes: &[u8], area: Area, stride: usize, format: PixelFormat) -> Option<Survey> {
    let is_rgba = matches!(format, PixelFormat::Rgba | PixelFormat::RgbaPremultiplied);
    if !is_rgba || !stride.is_multiple_of(4) {
        return None;
    }

    let mut survey = Survey::new(area);
    for row in as_words(bytes)?.chunks(stride / 4).take(area.height()) {
        let row = &row[..area.width()];
        survey.add(row);

        if !survey.is_opaque {
            let excess = row
                .iter()
                .fold(0, |any, &pixel| any | (pixel ^ within_alpha(pixel)));
            if format == PixelFormat::Rgba || excess != 0 {
                return None;
            }
        }
    }
    Some(survey)
}

/// Checks that `length` bytes hold an image of this size and stride, and gives its area.
pub(crate) fn check_buffer(
    length: usize,
    width: u32,
    height: u32,
    stride: usize,
    bytes_per_pixel: usize,
) -> Result<Area, Error> {
    if !(1..=MAX_SIDE).contains(&width) || !(1..=MAX_SIDE).contains(&height) {
        return Err(Error::Size(width, height));
    }

    let row = width as usize * bytes_per_pixel;
    if stride < row {
        return Err(Error::ShortStride { stride, width });
    }

    let last_row = stride.saturating_mul(height as usize - 1);
    let needed = last_row.saturating_add(row);
    if length < needed {
        return Err(Error::ShortBuffer {
            needed,
            actual: length,
        });
    }
    Ok(Area::sized(0, 0, width as usize, height as usize))
}
