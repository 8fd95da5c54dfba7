/**
 * Values as symbolic terms, and the conditions under which a path runs. {@link
 * dev.unknot.path.PathFlow} follows a property along a function's paths cheaply, and {@link
 * dev.unknot.path.Feasibility} asks Z3 whether whole routes can run together.
 */
@NullMarked
package dev.unknot.path;

import org.jspecify.annotations.NullMarked;
