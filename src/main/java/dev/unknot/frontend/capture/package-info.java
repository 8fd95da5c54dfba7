/**
 * Watches a build. A build command goes in; a folder comes out, with the bitcode of each unit and a
 * record of what was linked into what.
 */
@NullMarked
package dev.unknot.frontend.capture;

import org.jspecify.annotations.NullMarked;
