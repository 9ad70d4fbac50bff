// `Camera::uniform` fills the frame, and `Pass::uniform` the style.
struct Frame {
    to_clip: mat4x4f,
    right: vec4f,
    up: vec4f,
    back: vec4f,
    size: vec2f,
    pixel: f32,
    // The clip depth of one mm.
    depth: f32,
}

struct Style {
    colour: vec4f,
    size: f32,
    lift: f32,
    fade: f32,
    symbol: f32,
    low: f32,
    span: f32,
    stop_count: f32,
    continuous: f32,
    // Whether a value holds for the whole segment that leads to it.
    stepped: f32,
    upright: f32,
    stretch: f32,
    grey: f32,
    stops: array<vec4f, 9>,
}

@group(0) @binding(0) var<uniform> frame: Frame;
@group(0) @binding(1) var<uniform> style: Style;

struct Varying {
    @builtin(position) clip: vec4f,
    // The value, and 1 if it is known.
    @location(0) value: vec2f,
    // A surface's position, or a sprite's corner and brightness.
    @location(1) shape: vec3f,
}

struct Bead {
    @builtin(position) clip: vec4f,
    @location(0) value: vec2f,
    @location(1) normal: vec3f,
    // From the crest, in half widths.
    @location(2) offset: vec2f,
}

// The cosine of 25°.
const SLIGHT_TURN = 0.906;
const HIDDEN = vec4f(0.0, 0.0, -2.0, 1.0);

fn project(position: vec3f) -> vec4f {
    let clip = frame.to_clip * vec4f(position, 1.0);
    return vec4f(clip.xy, clip.z - style.lift * frame.depth / max(clip.w, 0.1), clip.w);
}

fn shifted(clip: vec4f, pixels: vec2f) -> vec4f {
    return vec4f(clip.xy + 2.0 * clip.w * pixels / frame.size, clip.zw);
}

fn known(value: f32) -> vec2f {
    return select(vec2f(0.0), vec2f(value, 1.0), style.stop_count > 0.0 && value > -1e29);
}

fn colour(value: vec2f) -> vec3f {
    var base = style.colour.rgb;
    if value.y > 0.5 {
        // Dividing leaves out the unknown corners of a triangle.
        let number = value.x / value.y;
        if style.continuous > 0.0 {
            let last = style.stop_count - 1.0;
            let place = clamp((number - style.low) / style.span, 0.0, 1.0) * last;
            let stop = min(floor(place), last - 1.0);
            base = mix(style.stops[u32(stop)].rgb, style.stops[u32(stop) + 1u].rgb, place - stop);
        } else {
            base = style.stops[u32(number + 0.5) % u32(style.stop_count)].rgb;
        }
    }
    return mix(base, style.grey * vec3f(0.97, 1.0, 1.04), style.fade);
}

// The lamps move with the eye, so that no view is dark.
fn lamp() -> vec3f {
    return normalize(-0.4 * frame.right.xyz + 0.55 * frame.up.xyz + 0.75 * frame.back.xyz);
}

fn brightness(normal: vec3f) -> f32 {
    return 0.47 + 0.43 * max(dot(normal, lamp()), 0.0) + 0.16 * abs(dot(normal, frame.back.xyz));
}

fn corner(vertex: u32) -> vec2f {
    return vec2f(f32(vertex & 1u), f32(vertex >> 1u)) * 2.0 - 1.0;
}

@vertex
fn surface(@location(0) node: vec4f, @location(1) value: f32) -> Varying {
    return Varying(project(node.xyz), known(value), node.xyz);
}

@fragment
fn shade_surface(in: Varying) -> @location(0) vec4f {
    // Scaled to pixels first, as the product of two tiny steps can underflow.
    let normal = normalize(cross(dpdx(in.shape) / frame.pixel, dpdy(in.shape) / frame.pixel));
    let light = brightness(faceForward(normal, -frame.back.xyz, normal));
    // A map is lit faintly, so that its colours can still be read off the legend.
    return vec4f(colour(in.value) * mix(light, 1.0, 0.6 * in.value.y), style.colour.a);
}

@vertex
fn sprite(@builtin(vertex_index) vertex: u32, @location(0) node: vec4f, @location(1) value: f32) -> Varying {
    // A triangle stands on its tip, so that it shows beside another symbol at the same place.
    let raised = vec2f(0.0, select(0.0, 1.1, style.symbol == 1.0));
    let clip = shifted(project(node.xyz), (corner(vertex) + raised) * style.size / 2.0);
    // However far it is lifted, it stays in view.
    return Varying(vec4f(clip.xy, max(clip.z, 0.0), clip.w), known(value), vec3f(corner(vertex), node.w));
}

@fragment
fn shade_point(in: Varying) -> @location(0) vec4f {
    return vec4f(colour(in.value) * mix(0.45 + 0.65 * in.shape.z, 1.0, in.value.y), style.colour.a);
}

@fragment
fn shade_marker(in: Varying) -> @location(0) vec4f {
    let at = in.shape.xy;
    // Each is 1 on the symbol's outline.
    var reach = length(at);
    if style.symbol == 1.0 {
        reach = max(abs(at.x) * 1.5 - (at.y - 0.15) * 0.87, (at.y - 0.15) * 1.73);
    } else if style.symbol == 2.0 {
        reach = max(abs(at.x), abs(at.y)) * 1.25;
    }
    let blur = 2.0 / style.size;
    let rimmed = mix(colour(in.value), vec3f(1.0), smoothstep(0.7 - blur, 0.7 + blur, reach));
    return vec4f(rimmed, style.colour.a * (1.0 - smoothstep(1.0 - blur, 1.0, reach)));
}

@vertex
fn segment(
    @builtin(vertex_index) vertex: u32,
    @location(0) start: vec4f,
    @location(1) end: vec4f,
    @location(2) start_value: f32,
    @location(3) end_value: f32,
) -> Varying {
    let at = corner(vertex);
    let first = project(start.xyz);
    let last = project(end.xyz);
    let along = normalize((last.xy * first.w - first.xy * last.w) * frame.size + vec2f(1e-6, 0.0));
    let pixels = (along * at.x * 0.5 + vec2f(-along.y, along.x) * at.y) * style.size / 2.0;
    let clip = select(HIDDEN, shifted(select(first, last, at.x > 0.0), pixels), end.w > 0.0);
    return Varying(clip, known(select(start_value, end_value, at.x > 0.0 || style.stepped > 0.0)), vec3f(0.0));
}

@fragment
fn shade_line(in: Varying) -> @location(0) vec4f {
    return vec4f(colour(in.value), style.colour.a);
}

fn heading(offset: vec3f) -> vec3f {
    return normalize(offset + vec3f(1e-9, 2e-9, 3e-9));
}

// Moves that meet at a slight angle share one section. Rounded ends buried in the bead would show as speckles.
@vertex
fn bead(
    @location(0) local: vec4f,
    @location(1) before: vec4f,
    @location(2) start: vec4f,
    @location(3) end: vec4f,
    @location(4) after: vec4f,
    @location(5) value: f32,
    @location(6) start_axis: vec4f,
    @location(7) end_axis: vec4f,
) -> Bead {
    let at_end = local.w > 0.5;
    let joint = select(start, end, at_end);
    let next = select(end, after, at_end);
    let arriving = heading(joint.xyz - select(before, start, at_end).xyz);
    let leaving = heading(next.xyz - joint.xyz);
    let flowing = min(joint.w, next.w) > 0.0 && dot(arriving, leaving) > SLIGHT_TURN;

    let axis = select(select(start_axis, end_axis, at_end).xyz, vec3f(0.0, 0.0, 1.0), style.upright > 0.0);
    let side = heading(cross(axis, select(select(leaving, arriving, at_end), arriving + leaving, flowing)));
    let past = select(local.x, 0.0, flowing);
    let section = local.yz * sqrt(max(1.0 - past * past, 0.0));
    let outward = cross(side, axis) * past + side * section.x;
    let height = select(end.w, (joint.w + next.w) / 2.0, flowing) * style.stretch;
    let position = joint.xyz + outward * style.size / 2.0 + axis * section.y * height;
    // Lit as if it were round: its true, flat section would not show where one bead meets the next.
    let normal = outward + axis * (section.y + 0.05);
    return Bead(select(HIDDEN, project(position), end.w > 0.0), known(value), normal, vec2f(past, section.x));
}

@fragment
fn shade_bead(in: Bead) -> @location(0) vec4f {
    let normal = normalize(in.normal);
    let reach = length(in.offset);
    // Dark where a neighbour meets it, but not on a rim that faces the eye, as a wall's does.
    let rim = smoothstep(0.8, 1.0, reach) * saturate(2.0 * dot(normal, frame.back.xyz));
    let groove = 1.0 - 0.33 * smoothstep(0.25, 0.8, reach) * (1.0 - rim);
    let glint = 0.16 * pow(max(dot(normal, normalize(lamp() + frame.back.xyz)), 0.0), 30.0);
    return vec4f(colour(in.value) * brightness(normal) * groove * (0.94 - glint) + glint, 1.0);
}
