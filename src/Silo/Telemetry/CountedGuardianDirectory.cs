using Guardian.Grains.Guardians;
using Guardian.Protocol.Network;
using Guardian.Protocol.Votes;
using Guardian.Silo.Peers;

namespace Guardian.Silo.Telemetry;

/// <summary>Counts each request to another operator's guardian, and whether it was answered.</summary>
internal sealed class CountedGuardianDirectory(
    GuardianDirectory guardianDirectory,
    NodeSettings settings,
    NodeMetrics metrics
) : IGuardianDirectory
{
    public IVoteSigner? FindSigner(PublicKey key) => guardianDirectory.FindSigner(key);

    public IGuardian? FindRemote(PublicKey key) =>
        guardianDirectory.FindRemote(key) is { } remote
            ? new Counted(remote, settings.Peers.First(peer => peer.Key == key), metrics)
            : null;

    private sealed class Counted(IGuardian guardian, Peer peer, NodeMetrics metrics) : IGuardian
    {
        public async Task<GuardianReply> AskAsync(SignedBallot request, CancellationToken cancellation)
        {
            GuardianReply? reply = null;
            try
            {
                return reply = await guardian.AskAsync(request, cancellation);
            }
            finally
            {
                metrics.GuardianRequest(peer, reply is { Abstention: not AbstentionKind.Unreachable });
            }
        }

        public async Task ForwardAsync(SignedBallot endorsed, CancellationToken cancellation)
        {
            var told = false;
            try
            {
                await guardian.ForwardAsync(endorsed, cancellation);
                told = true;
            }
            finally
            {
                metrics.GuardianRequest(peer, told);
            }
        }
    }
}
