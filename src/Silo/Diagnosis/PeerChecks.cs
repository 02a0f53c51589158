using System.Net;
using Guardian.Grains.Guardians;
using Guardian.Silo.Peers;

namespace Guardian.Silo.Diagnosis;

/// <summary>Whether a peer is in reach, has the key in our settings, and accepts our signed requests.</summary>
internal static class PeerChecks
{
    public static CheckResult None { get; } =
        new(
            "peers",
            CheckStatus.Warning,
            "There are none.",
            "Run 'guardian peer add URL' for each wallet and each other guardian: when the wallet's node fails to send a lock, guardians gather each other's votes."
        );

    public static Task<CheckResult> RunAsync(Peer peer, IVoteSigner identity, CancellationToken stop)
    {
        var subject = $"peer {peer.Name}";
        return CheckResult.OfAsync(
            subject,
            "Check its URL, and that its node runs.",
            async cancellation =>
            {
                if ((peer.Url ?? peer.PageUrl) is not { } url)
                    return new(subject, CheckStatus.Ok, "It has no URL, so it may ask and is never asked.");

                using var probe = new PeerProbe();
                var said = await probe.IdentifyAsync(url, cancellation);
                if (said is not null && said.Key != peer.Key)
                    return new(
                        subject,
                        CheckStatus.Failed,
                        $"{url} has the key {said.Key}, not {peer.Key}.",
                        "Ask its operator which is right before you change it."
                    );
                if (peer.Url is null)
                    return new(
                        subject,
                        CheckStatus.Ok,
                        said is null ? "In reach. It does not tell its key." : "In reach, and its key fits."
                    );

                try
                {
                    // The signature names the recipient's key, so this also proves the key of a peer that does not tell it.
                    await probe.CheckAcceptedAsync(peer, identity, cancellation);
                    return new(subject, CheckStatus.Ok, "In reach, its key fits, and it accepts our requests.");
                }
                catch (HttpRequestException error) when (error.StatusCode == HttpStatusCode.Unauthorized)
                {
                    return new(
                        subject,
                        CheckStatus.Failed,
                        error.Message,
                        $"Its operator must have {identity.Key} as a peer, and restart. Both clocks must be right."
                    );
                }
            },
            stop
        );
    }
}
