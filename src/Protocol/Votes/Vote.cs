using Guardian.Protocol.Keys;

namespace Guardian.Protocol.Votes;

/// <summary>One key's signature on a ballot's hash.</summary>
public sealed record Vote(PublicKey Key, Signature Signature)
{
    public bool IsFor(Felt ballotHash) => KeyKinds.Known.Verify(this, ballotHash);
}
