/**
 * The layouts of object files, archives and bitcode streams. A file goes in, and slices of it come
 * out. Damage is an IOException whose message is a phrase.
 */
@NullMarked
package dev.unknot.frontend.input.binary;

import org.jspecify.annotations.NullMarked;
