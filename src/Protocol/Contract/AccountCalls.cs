using Guardian.Starknet.Hashing;
using Guardian.Starknet.Transactions;

namespace Guardian.Protocol.Contract;

/// <summary>Finds the calls that an account of any class made in a transaction, from its calldata.</summary>
internal static class AccountCalls
{
    /// <summary>Each way to run calls for an account, and the felts that come before the calls.</summary>
    private static readonly (Felt Selector, int Header)[] OutsideExecutions =
    [
        (Keccak.Selector("execute_from_outside"), 4),
        (Keccak.Selector("execute_from_outside_v2"), 4),
        (Keccak.Selector("execute_from_outside_v3"), 5),
    ];

    /// <summary>Those of its sender.</summary>
    public static List<Call> Of(Transaction transaction) =>
        transaction is InvokeTransaction invoke ? Of([.. invoke.Calldata], invoke.Account, isSender: true) : [];

    /// <summary>Empty for calldata of a form that is not known.</summary>
    public static List<Call> Of(Felt[] calldata, Address account, bool isSender)
    {
        if (isSender)
            return ReadCalls(calldata, out var rest) is { } calls && rest == 0
                ? calls
                : ReadCairo0Calls(calldata) ?? [];

        // A forwarder may be between the sender and the account, so the call is looked for at any depth.
        List<Call> found = [];
        for (var i = 0; i + 3 < calldata.Length; i++)
        {
            foreach (var (selector, header) in OutsideExecutions)
            {
                if (calldata[i] == account && calldata[i + 1] == selector && i + 3 + header < calldata.Length)
                    found.AddRange(ReadCalls(calldata.AsSpan(i + 3 + header), out _) ?? []);
            }
        }

        return found;
    }

    /// <summary>A count, and for each call its contract, selector and calldata.</summary>
    private static List<Call>? ReadCalls(ReadOnlySpan<Felt> felts, out int rest)
    {
        rest = 0;
        if (felts.IsEmpty || Count(felts[0], felts.Length) is not { } count)
            return null;

        List<Call> calls = [];
        for (felts = felts[1..]; calls.Count < count; )
        {
            if (felts.Length < 3 || Count(felts[2], felts.Length - 3) is not { } length)
                return null;
            calls.Add(new(new(felts[0]), felts[1], felts.Slice(3, length).ToArray()));
            felts = felts[(3 + length)..];
        }

        rest = felts.Length;
        return calls;
    }

    /// <summary>A count, for each call its contract, selector, offset and length, and then all the calldata.</summary>
    private static List<Call>? ReadCairo0Calls(Felt[] felts)
    {
        if (felts.Length < 2 || Count(felts[0], (felts.Length - 2) / 4) is not { } count)
            return null;

        var data = felts[(2 + 4 * count)..];
        List<Call> calls = [];
        foreach (var entry in felts[1..(1 + 4 * count)].Chunk(4))
        {
            if (Count(entry[2], data.Length) is not { } start || Count(entry[3], data.Length - start) is not { } length)
                return null;
            calls.Add(new(new(entry[0]), entry[1], data[start..(start + length)]));
        }

        return calls;
    }

    private static int? Count(Felt felt, int max) =>
        felt.TryToUInt64(out var value) && value <= (ulong)max ? (int)value : null;
}
