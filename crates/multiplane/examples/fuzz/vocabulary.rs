//! What pages are made of.
//!
//! In a template, `|` parts the choices, and `$` with a letter stands for a value: `$l` a length,
//! `$s` one that is not negative, `$p` a percentage, `$n` a number, `$f` a fraction, `$u` a
//! coordinate with no unit, `$w` one that is not negative, `$a` an angle, `$c` a colour, `$i` an
//! image and `$d` path data.

/// A property or an attribute, and the template of its values.
pub(crate) struct Entry {
    pub name: &'static str,
    pub values: &'static str,
}

/// An element, with the attributes that it always has and those that it may have.
pub(crate) struct Tag {
    pub name: &'static str,
    pub required: &'static [Entry],
    pub optional: &'static [Entry],
}

macro_rules! entries {
    ($($name:literal $values:literal)*) => {
        &[$(Entry { name: $name, values: $values }),*]
    };
}

macro_rules! tags {
    ($($name:literal [$($required:tt)*] [$($optional:tt)*])*) => {
        &[$(Tag { name: $name, required: entries!($($required)*), optional: entries!($($optional)*) }),*]
    };
}

pub(crate) const COLORS: &str =
    "teal|gold|#f008|#00f3|black|transparent|currentcolor|oklch(.7 .2 $a / $f)|hsl($a 70% 60%)";

pub(crate) const IMAGES: &str = "linear-gradient($a, $c, $c $p)|radial-gradient($s at $p $l, $c, $c)|\
    conic-gradient(from $a, $c, $c)|repeating-linear-gradient($c, $c $s)|url(image.svg)|url(chequer.png)";

pub(crate) const PATHS: &str = "M$u $u L$u $u L$u $u Z|M$u $u C$u $u $u $u $u $u|\
    M$u $u A$w $w $u 1 0 $u $u q$u $u $u $u z|M$u $u h$u M$u $u v$u t$u $u|M$u $u z";

pub(crate) const TEXTS: &str =
    "ab|a bc def| |Wrap-ping words, fi.|אבג 12 c|a&#10;&#9;b|e&#x301;&shy;x&nbsp;y";

/// Sizes that find the ends of number types.
pub(crate) const EXTREMES: &str = "0|1e-7|0.001|3000|70000|1e9|1e30";

pub(crate) const SELECTORS: &str = "div|span|*|div > :first-child|:nth-child(2n)|div:has(span)|span ~ *|\
    div::before|span::after|div::first-letter|li::marker";

pub(crate) const TIMINGS: &str = "linear infinite|ease infinite alternate|steps(3) 1s both|\
    linear -0.3s 2 forwards|cubic-bezier(.3, -1, .6, 2) 0.4s infinite";

/// Those that only move or fade a layer, for which a later frame needs no paint.
pub(crate) const LAYER: &[Entry] = entries! {
    "transform" "none|rotateY($a)|translate($l, $p)|perspective($s) rotateX($a)|skew($a) scale($n)|matrix3d($n,0,0,.01,$n,1,0,0,0,$n,1,0,$u,0,$u,1)"
    "translate" "none|$p $l|0 0 $l|var(--length, 1px)"
    "rotate" "none|$a|y $a|$n 1 $n $a"
    "scale" "none|$n|$n $n $n|var(--factor, 1)"
    "opacity" "1|$f"
    "perspective" "none|$s|200px"
    "perspective-origin" "$p $l"
    "transform-origin" "0 0|$p $p $l"
    "transform-box" "content-box|border-box|fill-box|stroke-box"
    "offset-path" "none|ray($a)|circle($s)|url(#path)|path('$d')"
    "offset-distance" "$l|$p"
};

/// Those for which a later frame keeps its boxes where they are, and the variables that others use.
pub(crate) const LOOKS: &[Entry] = entries! {
    "color" "$c"
    "color" "$c"
    "background-color" "$c"
    "background-position" "$l $p"
    "border-color" "$c"
    "border-radius" "$s|$p"
    "outline-offset" "$l"
    "box-shadow" "$l $l $s $l $c|inset $l $l $s $c"
    "text-shadow" "$l $l $s $c"
    "text-decoration-color" "$c"
    "-webkit-text-stroke" "$fpx $c"
    "filter" "blur($s)|drop-shadow($l $l $s $c)"
    "backdrop-filter" "invert($f)"
    "clip-path" "circle($p)"
    "opacity" "$f"
    "rotate" "$a|y $a"
    "translate" "$p $l"
    "fill" "$c"
    "stroke-width" "$s"
    "--color" "$c"
    "--length" "$l"
    "--factor" "1|$n"
};

/// Those for which it lays out again only what is in the nearest [`BOUNDARY`].
pub(crate) const SIZES: &[Entry] = entries! {
    "width" "$s|$p"
    "height" "$s|$p"
    "max-width" "$s"
    "min-height" "$s"
    "inset" "$l auto auto $l"
    "margin" "$l"
    "padding" "$s"
    "flex-grow" "$w"
    "gap" "$s"
};

pub(crate) const BOUNDARY: &str = "position: absolute; width: 60px; height: 40px; scale: 1|\
    position: fixed; width: $s; height: $s; rotate: $a|\
    position: absolute; width: 50.5px; height: $s; contain: layout";

pub(crate) const LAYOUT: &[Entry] = entries! {
    "display" "flex|grid|inline|inline-block|inline-flex|inline-grid|block|flow-root|contents|list-item"
    "display" "flex|grid|table|table-row|table-cell|table-caption|table-column|inline-table|none"
    "position" "relative|absolute|fixed|sticky"
    "inset" "$l|$p auto auto $l|auto $l $l auto"
    "z-index" "-1|0|2"
    "float" "left|right"
    "clear" "both|left"
    "width" "$s|$p|min-content|max-content|fit-content|calc($p - $l)"
    "height" "$s|$p|auto"
    "min-width" "$s|$p|min-content"
    "max-width" "$s|$p"
    "min-height" "$s|$p"
    "max-height" "$s|$p"
    "aspect-ratio" "$w / 9|auto 1"
    "margin" "$l|auto|$l $p|var(--length, 0)|$nrem"
    "padding" "$s|$s $p"
    "box-sizing" "border-box"
    "box-decoration-break" "clone"
    "overflow" "hidden|auto|clip visible"
    "contain" "paint|layout|strict"
    "container-type" "inline-size|size"
    "zoom" "0.5|2"
    "flex" "1|$w $w $p|none"
    "flex-flow" "column|wrap|column-reverse wrap-reverse"
    "place-items" "center|baseline|end stretch"
    "place-content" "center|space-between|end"
    "gap" "$s|$p"
    "grid-template-columns" "auto 1fr|repeat(auto-fill, $s)|minmax($s, $p) min-content"
    "grid-area" "1 / 1|span 2 / 3|-1 / span 3"
    "border-collapse" "collapse"
    "direction" "rtl"
    "writing-mode" "vertical-rl|vertical-lr"
    "font" "$s serif|italic bold $s/$w sans-serif|small-caps $s monospace"
    "line-height" "$s|$f"
    "vertical-align" "middle|top|bottom|super|$l"
    "text-align" "center|justify|end"
    "text-indent" "$l|$p"
    "text-overflow" "ellipsis"
    "text-wrap" "balance|nowrap"
    "letter-spacing" "$l"
    "white-space" "pre|pre-wrap|nowrap|break-spaces"
    "overflow-wrap" "anywhere"
    "line-clamp" "1|2"
    "content" "'x'|counter(list-item)"
};

pub(crate) const PAINT: &[Entry] = entries! {
    "transform-style" "preserve-3d|preserve-3d|flat"
    "transform-style" "preserve-3d"
    "backface-visibility" "hidden|visible"
    "will-change" "transform|opacity"
    "visibility" "hidden|visible|collapse"
    "color" "$c|var(--color, teal)"
    "background" "$c|var(--color, gold)|$i local|$i|$i $l $p / $s $s|$i round, $i space $c|$i fixed"
    "background-clip" "text|content-box"
    "background-blend-mode" "multiply|hue"
    "border" "$s solid $c|$s dashed|$s dotted $c|$s double|$s groove $c"
    "border-radius" "$s|$p|$s $p / $p $s"
    "border-image" "$i $p / $s round|$i 3 fill / $s / $s space"
    "outline" "$s solid $c|$s dotted"
    "box-shadow" "$l $l $s $l $c|inset $l $l $s $c"
    "text-shadow" "$l $l $s $c"
    "text-decoration" "underline|line-through wavy $c $s"
    "filter" "none|blur($s)|drop-shadow($l $l $s $c)|hue-rotate($a) blur(1px)|url(#filter)"
    "backdrop-filter" "none|blur($s)|invert($f)|url(#filter)"
    "mix-blend-mode" "multiply|difference|color|plus-lighter"
    "isolation" "isolate"
    "clip-path" "circle($p)|inset($l round $s)|polygon($p $l, $l $p, $p $p)|path('$d')|url(#clip)"
    "mask" "$i|$i $l $l / $s $s, $i exclude|url(#mask)"
};

pub(crate) const SVG_PAINT: &[Entry] = entries! {
    "fill" "$c|none|url(#gradient)|url(#pattern)"
    "stroke" "$c|url(#gradient)|url(#pattern)"
    "stroke" "$c"
    "stroke-width" "$s|$p"
    "stroke-dasharray" "$w|$w $w $p"
    "stroke-dashoffset" "$u"
    "stroke-linejoin" "round|bevel"
    "stroke-linecap" "round|square"
    "fill-rule" "evenodd"
    "marker" "url(#marker)"
    "paint-order" "stroke|markers"
    "vector-effect" "non-scaling-stroke"
    "filter" "url(#filter)|blur($s)"
    "clip-path" "url(#clip)|circle($p)"
    "mask" "url(#mask)"
    "mix-blend-mode" "screen"
    "font-size" "$s"
    "text-anchor" "middle|end"
};

pub(crate) const CONTAINERS: &str = "div|div|div|div|span|span|li|fieldset|legend|button|details";

pub(crate) const LEAVES: &[Tag] = tags! {
    "br" [] []
    "img" ["src" "image.svg|chequer.png"] ["width" "20"]
    "input" [] ["type" "checkbox|range|date|submit" "value" "5"]
    "textarea" [] ["rows" "1"]
    "progress" [] ["value" "0.4"]
    "iframe" ["srcdoc" "a<p style='rotate: $a'>b"] ["width" "40"]
};

pub(crate) const CELL: Tag = Tag {
    name: "td",
    required: &[],
    optional: entries!("colspan" "2|3" "rowspan" "0|2"),
};

pub(crate) const SVG: Tag = Tag {
    name: "svg",
    required: entries!("width" "60|$w" "height" "50"),
    optional: entries!("viewBox" "0 0 $w $w|$u $u 50 50" "preserveAspectRatio" "none|xMaxYMin slice"),
};

pub(crate) const SHAPES: &[Tag] = tags! {
    "rect" ["width" "$w|$p" "height" "$w"] ["x" "$u" "y" "$u" "rx" "$w"]
    "circle" ["r" "$w|$p"] ["cx" "$u" "cy" "$u" "pathLength" "$w"]
    "ellipse" ["rx" "$w" "ry" "$w"] ["cx" "$u" "transform" "rotate($u)|skewX($u) scale($n)"]
    "polyline" ["points" "$u,$u $u,$u $u,$u"] []
    "path" ["d" "$d"] ["transform" "matrix($n $n $n $n $u $u)"]
    "use" ["href" "#path|#symbol"] ["x" "$u" "width" "$w"]
    "image" ["href" "image.svg|chequer.png"] ["width" "$w" "height" "$w"]
};

pub(crate) const TEXT: Tag = Tag {
    name: "text",
    required: entries!("y" "$u|$u $u"),
    optional: entries!("x" "$u|$u $u" "dx" "$u $u" "rotate" "$u $u" "textLength" "$w"),
};

pub(crate) const TEXT_PARTS: &[Tag] = tags! {
    "tspan" [] ["dy" "$u" "x" "$u" "baseline-shift" "super"]
    "textPath" ["href" "#path"] ["startOffset" "$u|$p" "side" "right"]
};

pub(crate) const SMIL: &[Tag] = tags! {
    "animate" ["attributeName" "x|opacity|stroke-width|width" "values" "$w;$w;$w" "dur" "2s"] ["repeatCount" "indefinite" "additive" "sum" "calcMode" "discrete|paced"]
    "set" ["attributeName" "fill" "to" "$c" "begin" "0.5s"] ["dur" "1s"]
    "animateTransform" ["attributeName" "transform" "type" "rotate|scale|skewX" "from" "$n" "to" "$u" "dur" "2s"] ["fill" "freeze"]
    "animateMotion" ["path" "$d" "dur" "2s"] ["rotate" "auto" "repeatCount" "2"]
};

/// Those with shapes in them. Each has the ID that the templates above name it by.
pub(crate) const DEFINITIONS: &[Tag] = tags! {
    "clipPath" ["id" "clip"] ["clipPathUnits" "objectBoundingBox"]
    "mask" ["id" "mask"] ["maskContentUnits" "objectBoundingBox" "x" "$n" "width" "$f"]
    "pattern" ["id" "pattern" "width" "$w|$f" "height" "$w|$f"] ["patternUnits" "userSpaceOnUse" "patternTransform" "rotate($u)|scale($n)"]
    "marker" ["id" "marker"] ["orient" "auto|$u" "markerWidth" "$w" "overflow" "visible"]
    "symbol" ["id" "symbol"] ["viewBox" "0 0 $w $w"]
};

pub(crate) const PATH: Tag = Tag {
    name: "path",
    required: entries!("id" "path" "d" "$d"),
    optional: &[],
};

pub(crate) const GRADIENTS: &[Tag] = tags! {
    "linearGradient" ["id" "gradient"] ["x2" "$n" "y2" "$n" "spreadMethod" "repeat|reflect" "gradientUnits" "userSpaceOnUse"]
    "radialGradient" ["id" "gradient"] ["fx" "$n" "r" "$f" "fr" "$f" "spreadMethod" "repeat" "gradientTransform" "scale($n $n)"]
};

pub(crate) const STOP: Tag = Tag {
    name: "stop",
    required: entries!("offset" "$f" "stop-color" "$c"),
    optional: &[],
};

pub(crate) const FILTER: Tag = Tag {
    name: "filter",
    required: entries!("id" "filter"),
    optional: entries!("x" "$n" "width" "$f|$w" "primitiveUnits" "objectBoundingBox" "color-interpolation-filters" "sRGB"),
};

/// What any filter primitive may have.
pub(crate) const PRIMITIVE: &[Entry] = entries! {
    "in" "SourceGraphic|SourceAlpha|a"
    "result" "a"
    "x" "$u"
    "height" "$w"
};

pub(crate) const PRIMITIVES: &[Tag] = tags! {
    "feGaussianBlur" ["stdDeviation" "$w|$w $f"] []
    "feOffset" ["dx" "$u"] ["dy" "$n"]
    "feFlood" ["flood-color" "$c"] []
    "feDropShadow" [] ["dx" "$u" "stdDeviation" "$w"]
    "feColorMatrix" ["type" "hueRotate|saturate" "values" "$w"] []
    "feBlend" ["in2" "SourceGraphic|a"] ["mode" "multiply|hue"]
    "feComposite" ["in2" "SourceGraphic|a" "operator" "in|xor|arithmetic"] ["k1" "$n" "k4" "$n"]
    "feMorphology" ["radius" "$w|$f $w"] ["operator" "dilate"]
    "feConvolveMatrix" ["kernelMatrix" "$n 1 0 $n 2 0 -1 $n 1"] ["edgeMode" "wrap|none" "bias" "$f"]
    "feDisplacementMap" ["in2" "SourceGraphic|a" "scale" "$u"] ["xChannelSelector" "R"]
    "feTurbulence" ["baseFrequency" "$f"] ["numOctaves" "2" "stitchTiles" "stitch" "type" "fractalNoise"]
    "feTile" [] []
    "feImage" ["href" "image.svg|chequer.png|#path"] []
    "feDiffuseLighting" [] ["surfaceScale" "$n"]
    "feSpecularLighting" [] ["specularExponent" "$w"]
};

pub(crate) const LIGHTS: &[Tag] = tags! {
    "feDistantLight" ["elevation" "$u"] ["azimuth" "$u"]
    "fePointLight" ["z" "$u"] ["x" "$u"]
    "feSpotLight" ["z" "$u"] ["pointsAtX" "$u" "limitingConeAngle" "$u"]
};
