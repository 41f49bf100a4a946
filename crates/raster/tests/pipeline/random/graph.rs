//! Random filter graphs, for pictures of about a hundred units around the origin.

use multiplane_raster::filter::*;
use multiplane_raster::geometry::glam::DVec3;
use multiplane_raster::kurbo::{Affine, Rect, Vec2};
use multiplane_raster::{BlendMode, Picture};

use super::Random;

const EDGE_MODES: [EdgeMode; 4] = [
    EdgeMode::Transparent,
    EdgeMode::Duplicate,
    EdgeMode::Wrap,
    EdgeMode::Mirror,
];

impl Random {
    pub(crate) fn graph(&mut self) -> Graph {
        let mut nodes = Vec::new();
        for index in 0..self.rng.usize(1..5) {
            let previous = match index {
                0 => Input::Source,
                _ => Input::Node(index - 1),
            };
            let any = Input::Node(self.rng.usize(..=index));
            let other = self.pick(&[Input::Source, Input::SourceAlpha, any]);

            let mut node = Node::new(self.primitive(), [previous, other]);
            node.color_space = self.pick(&[ColorSpace::Srgb, ColorSpace::LinearRgb]);
            if self.chance(0.3) {
                node.subregion = Some(self.region());
            }
            nodes.push(node);
        }

        let graph = Graph::new(self.region(), nodes);
        if self.chance(0.2) {
            return graph.transformed(Affine::rotate(self.number(0.0..3.0)));
        }
        graph
    }

    fn region(&mut self) -> Rect {
        let [left, top, right, bottom] = [(); 4].map(|()| self.number(10.0..70.0));
        Rect::new(-left, -top, right, bottom)
    }

    fn lengths(&mut self, longest: f64) -> Vec2 {
        Vec2::new(self.number(0.0..longest), self.number(0.0..longest))
    }

    fn factor(&mut self) -> f32 {
        self.number(-0.5..1.0) as f32
    }

    fn primitive(&mut self) -> Primitive {
        match self.rng.u8(..17) {
            0 => Primitive::Flood(self.color()),
            1 => Primitive::Picture(Picture::filled(self.shape(), self.color())),
            2 => {
                let mut turbulence = Turbulence::new(Noise::Fractal, self.lengths(0.2));
                turbulence.stitches = self.rng.bool();
                Primitive::Turbulence(turbulence)
            }
            3 => Primitive::ColorMatrix(ColorMatrix(
                [[(); 5]; 4].map(|row| row.map(|()| self.factor())),
            )),
            4 => {
                let functions =
                    [(); 4].map(|()| Transfer::Table(vec![self.factor(), self.factor()]));
                Primitive::ComponentTransfer(Box::new(functions))
            }
            5 => Primitive::Blend(self.pick(&[
                BlendMode::Normal,
                BlendMode::SourceIn,
                BlendMode::Hue,
            ])),
            6 => Primitive::Arithmetic([(); 4].map(|()| self.factor())),
            7 => Primitive::Merge,
            8 => Primitive::Offset(self.lengths(20.0)),
            9 => Primitive::Tile,
            10 => Primitive::Blur {
                deviation: self.lengths(25.0),
                edges: self.pick(&EDGE_MODES),
            },
            11 => Primitive::DropShadow {
                offset: self.lengths(10.0),
                deviation: self.lengths(3.0),
                color: self.color(),
            },
            12 => Primitive::Erode(self.lengths(4.0)),
            13 => Primitive::Dilate(self.lengths(9.0)),
            14 => {
                let mut kernel = Convolution::new(3, (0..6).map(|_| self.factor()).collect());
                kernel.edges = self.pick(&EDGE_MODES);
                kernel.preserves_alpha = self.rng.bool();
                kernel.spacing = Some(self.lengths(3.0));
                Primitive::Convolve(kernel)
            }
            15 => Primitive::Displace {
                scale: self.lengths(30.0),
                x: Channel::Red,
                y: Channel::Alpha,
            },
            _ => {
                let light = Light::Point(DVec3::new(0.0, 0.0, self.number(5.0..50.0)));
                let reflection = self.pick(&[Reflection::Diffuse, Reflection::Specular(8.0)]);
                Primitive::Lighting(Lighting::new(light, reflection))
            }
        }
    }
}
