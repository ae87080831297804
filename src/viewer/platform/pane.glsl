// Shaded triangles, and lines as wide as asked for. CORNERS or PIXELS is defined for the stage,
// and LINES and DASHED for the pass.

// Takes a point to clip coordinates.
uniform mat4 view;
// Takes a direction to the eye's axes.
uniform mat3 axes;
// The pane's size in pixels, and the pixels in a point.
uniform vec3 size;
// Nothing is drawn where this plane's equation is positive.
uniform vec4 section;

#ifdef CORNERS
// A corner and its normal, or the two ends of a line.
layout(location = 0) in vec3 first;
layout(location = 1) in vec3 second;
layout(location = 2) in vec4 paint;
layout(location = 3) in float width;
out vec4 colour;
out vec3 normal;
out float along;
out float beyond;

void main() {
    colour = paint;
    normal = axes * second;
    vec4 start = view * vec4(first, 1.0);
#ifdef LINES
    vec4 end = view * vec4(second, 1.0);
    vec2 run = (end.xy * start.w - start.xy * end.w) * size.xy;
    vec2 ahead = run / max(length(run), 1e-6);
    vec2 side = vec2(-ahead.y, ahead.x) * (float(gl_VertexID & 1) * 2.0 - 1.0);
    vec4 at = gl_VertexID > 1 ? end : start;
    // Dashes are measured along the nearer screen axis, so that they run on from piece to piece.
    along = abs(ahead.x) > abs(ahead.y) ? 1.0 : 0.0;
    beyond = dot(section, vec4(gl_VertexID > 1 ? second : first, 1.0));
    gl_Position = vec4(at.xy + side * width * size.z / size.xy * at.w, at.zw);
#else
    along = 0.0;
    beyond = dot(section, vec4(first, 1.0));
    gl_Position = start;
#endif
}
#endif

#ifdef PIXELS
in vec4 colour;
in vec3 normal;
in float along;
in float beyond;
out vec4 pixel;

void main() {
    if (beyond > 0.0) {
        discard;
    }
#if defined(DASHED)
    float place = mix(gl_FragCoord.y, gl_FragCoord.x, along) / size.z;
    pixel = vec4(colour.rgb, fract(place / 7.0) < 0.6 ? colour.a * 0.6 : 0.0);
#elif defined(LINES)
    pixel = colour;
#else
    vec3 facing = normalize(normal) * (gl_FrontFacing ? 1.0 : -1.0);
    // The light of the geometry cameras: above and to the left of the eye, reaching round the back.
    pixel = vec4(colour.rgb * (0.75 + 0.33 * dot(facing, vec3(-0.36, 0.6, 0.714))), colour.a);
#endif
}
#endif
