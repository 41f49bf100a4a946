//! The weights of a blur, and the resolution that suits its width.

/// From this deviation on, three box blurs stand for the Gaussian, as Filter Effects §9.14 allows
/// and as browsers have it.
const BOXES_FROM: f64 = 2.0;

/// Up to this deviation, a neighbour's weight rounds to nothing.
const NEGLIGIBLE: f64 = 0.05;

/// A blur is reduced for as long as its deviation stays this many texels. Enlarging it then errs by
/// up to four levels at the peak of a white bar on black.
const LEAST_DEVIATION: f64 = 2.3;

/// The first halving errs less for the same deviation, and saves the most, so it comes sooner.
const LEAST_DEVIATION_WHEN_HALVED: f64 = 1.9;

/// What reducing and enlarging are taken to add to the variance, in square texels. At an edge that
/// lies on the grid, as the content's own sides do, they add about twice that. The blur so errs on
/// the wide side, toward the true Gaussian, which the three boxes fall 6% short of.
const RESAMPLING_VARIANCE: f64 = 1.0 / 24.0;

/// No kernel reads further than this many texels.
pub(super) const LONGEST_RADIUS: usize = 13;

/// What the weights of one side of a kernel add up to, with half of the middle one.
const HALF_OF_THE_WEIGHT: u32 = 1 << 15;

/// How many pixels make a texel, for a standard deviation in pixels. It is a power of two.
pub(super) fn reduction(deviation: f64) -> usize {
    let actual = Boxes::for_deviation(deviation).variance().sqrt();

    if actual < LEAST_DEVIATION_WHEN_HALVED * 2.0 {
        return 1;
    }

    let mut reduction = 2;
    while actual >= LEAST_DEVIATION * (2 * reduction) as f64 {
        reduction *= 2;
    }
    reduction
}

/// A blur along one axis, for the texels that [`reduction`] chooses.
pub(super) struct Kernel {
    /// In 65,536ths, for the two texels at each distance. At distance 0 those are the same one.
    pub weights: Vec<u16>,
}

impl Kernel {
    /// For a standard deviation in pixels.
    pub(super) fn new(deviation: f64) -> Self {
        if deviation.is_nan() || deviation <= NEGLIGIBLE {
            return Self::from_heights(&[1.0]);
        }
        if deviation < BOXES_FROM {
            return Self::from_heights(&gaussian(deviation));
        }

        let boxes = Boxes::for_deviation(deviation);
        let texel = reduction(deviation) as f64;
        if texel == 1.0 {
            return Self::from_heights(&boxes.heights());
        }

        let variance = boxes.variance() / (texel * texel) - RESAMPLING_VARIANCE;
        Self::from_heights(&spline(variance))
    }

    /// From the kernel's height at each distance, in any unit.
    fn from_heights(heights: &[f64]) -> Self {
        let total = 2.0 * heights.iter().sum::<f64>() - heights[0];

        let mut weights = vec![0];
        for height in &heights[1..] {
            weights.push((height / total * f64::from(2 * HALF_OF_THE_WEIGHT) + 0.5) as u16);
        }
        while weights.len() > 1 && weights.last() == Some(&0) {
            weights.pop();
        }

        // The middle takes up the rounding, so that a plain colour stays exactly as it is.
        let sides: u32 = weights.iter().copied().map(u32::from).sum();
        weights[0] = (HALF_OF_THE_WEIGHT - sides) as u16;
        Self { weights }
    }

    /// How many texels away it reads.
    pub(super) fn radius(&self) -> usize {
        self.weights.len() - 1
    }
}

fn gaussian(deviation: f64) -> Vec<f64> {
    let radius = (3.0 * deviation).ceil() as i32;

    let mut heights = Vec::new();
    for distance in 0..=radius {
        let x = f64::from(distance) / deviation;
        heights.push(libm::exp(-x * x / 2.0));
    }
    heights
}

/// Three equal box blurs whose width need not be whole, which make a quadratic B-spline.
fn spline(variance: f64) -> Vec<f64> {
    let width = 2.0 * variance.sqrt();
    let radius = (1.5 * width) as i32;

    let mut heights = Vec::new();
    for distance in 0..=radius {
        let x = f64::from(distance) / width;
        let outer = (1.5 - x).max(0.0);
        let inner = (0.5 - x).max(0.0);
        heights.push(outer * outer - 3.0 * inner * inner);
    }
    heights
}

/// The widths of the spec's three box blurs.
struct Boxes([usize; 3]);

impl Boxes {
    /// Beyond this width, nothing that a canvas can hold would show.
    const WIDEST: f64 = (1 << 28) as f64;

    /// One of even width has no middle, so the first two lean opposite ways, and the third is wider.
    fn for_deviation(deviation: f64) -> Self {
        let width = deviation.max(0.0) * 3.0 * std::f64::consts::TAU.sqrt() / 4.0 + 0.5;
        let width = (width.min(Self::WIDEST) as usize).max(1);
        Self([width, width, width | 1])
    }

    fn variance(&self) -> f64 {
        let of_one = |width: usize| (width as f64 * width as f64 - 1.0) / 12.0;
        self.0.into_iter().map(of_one).sum()
    }

    fn heights(&self) -> Vec<f64> {
        let mut whole = vec![1.0];
        for width in self.0 {
            let mut wider = vec![0.0; whole.len() + width - 1];
            for (start, height) in whole.into_iter().enumerate() {
                for sum in &mut wider[start..start + width] {
                    *sum += height;
                }
            }
            whole = wider;
        }
        whole.split_off(whole.len() / 2)
    }
}
