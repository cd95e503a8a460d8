/** The hot loops of the sample path and the analysis, each as scalar code and as a vector twin. All of it is internal. */
package ionlines.kernels;
