/**
 * Adds Trellis's schema to the TinkerPop driver: its steps on {@link trellis.client.TrellisTraversalSource},
 * {@link trellis.client.TrellisTraversal} and {@link trellis.client.__}, and its file on the source.
 *
 * <pre>{@code
 * var s = traversal(TrellisTraversalSource.class).with(DriverRemoteConnection.using(cluster, "schema"));
 * }</pre>
 *
 * The server checks every step and every file. This package only names them.
 */
package trellis.client;
