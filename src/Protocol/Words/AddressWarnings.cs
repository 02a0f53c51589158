using Guardian.Protocol.Tokens;
using Guardian.Starknet.Hashing;

namespace Guardian.Protocol.Words;

/// <summary>Addresses that are well formed, and still almost surely not what the user meant.</summary>
internal static class AddressWarnings
{
    private static readonly Felt[] Transfers =
    [
        Keccak.Selector("transfer"),
        Keccak.Selector("transfer_from"),
        Keccak.Selector("transferFrom"),
    ];

    /// <summary>A Starknet address is a 251-bit hash, so one of about 160 bits is another chain's.</summary>
    public static IEnumerable<string> Of(Address address) =>
        address.Value.ToBigInteger().GetBitLength() is > 128 and <= 160
            ? [$"{address} looks like an Ethereum address. On Starknet it is no token, and what is sent to it is lost."]
            : [];

    /// <summary>For the recipient of a transfer. Any other call has none.</summary>
    public static IEnumerable<string> Of(Felt chainId, Call call)
    {
        if (!Transfers.Contains(call.Selector) || call.Calldata is not [.., var to, _, _])
            return [];
        var recipient = new Address(to);
        return recipient == call.To || Token.Find(chainId, recipient) is not null
            ? [$"The recipient is the contract of {Token.Name(chainId, recipient)} itself. What is sent to it is lost."]
            : Of(recipient);
    }

    public static IEnumerable<string> Of(Votes.Ballot ballot) =>
        ballot.Action is Actions.RunCalls run ? run.Calls.SelectMany(call => Of(ballot.ChainId, call)) : [];
}
