using Guardian.Protocol.Input;
using Guardian.Protocol.Words;
using Guardian.Starknet.Abi;
using Guardian.Starknet.Rpc;

namespace Guardian.Protocol.Policies;

/// <summary>Finds listed calls whose offsets do not protect as their author thinks.</summary>
internal static class ListedCallReview
{
    /// <summary>Checks each entry against its contract's ABI, and warns of those that could not be checked.</summary>
    /// <param name="findAbi">Null where there is none to be had.</param>
    /// <exception cref="InputException">An offset is one that a thief can shift, or that no call has.</exception>
    public static async Task<List<string>> CheckOffsetsAsync(Policy policy, Func<Address, Task<ContractAbi?>> findAbi)
    {
        List<string> warnings = [];
        foreach (var contract in (policy.Calls ?? []).GroupBy(call => call.Contract))
        {
            if (await findAbi(contract.Key).ConfigureAwait(false) is not { } abi)
            {
                warnings.Add(
                    $"No ABI of {contract.Key} was found, so its entries are not checked. Is the address right?"
                );
                continue;
            }

            foreach (var call in contract)
            {
                if (abi.Functions.FirstOrDefault(function => function.Selector == call.Selector) is not { } function)
                    warnings.Add(
                        $"The contract's ABI has no {ExtensionWords.Name(call.Contract, call.Selector)}, so its offsets are not checked."
                    );
                else if (Fault(call, function) is { } fault)
                    throw new InputException($"The entry for {function.Name} of {call.Contract} {fault}");
            }
        }

        return warnings;
    }

    /// <inheritdoc cref="CheckOffsetsAsync"/>
    public static Task<List<string>> CheckOnChainAsync(RpcClient rpc, Policy policy, CancellationToken cancellation) =>
        CheckOffsetsAsync(policy, contract => FindAbiAsync(rpc, contract, cancellation));

    /// <summary>Null where nothing is deployed, or its ABI cannot be read.</summary>
    public static async Task<ContractAbi?> FindAbiAsync(RpcClient rpc, Address contract, CancellationToken cancellation)
    {
        try
        {
            return await rpc.FindClassHashAtAsync(contract, cancellation).ConfigureAwait(false) is { } hash
                ? await ContractAbi.FetchAsync(rpc, hash, cancellation).ConfigureAwait(false)
                : null;
        }
        catch (FormatException)
        {
            return null;
        }
    }

    private static string? Fault(ListedCall call, AbiFunction function)
    {
        var (layout, last) = (
            function.Layout,
            call.SelfAt.Concat(call.Pins.Select(pin => pin.Offset)).DefaultIfEmpty(-1).Max()
        );
        return last < layout.Felts.Count ? null
            : layout.FirstVariable is { } array
                ? $"pins offset {last}, which follows the start of '{array}'. That can have any length, so a thief could move what the offset stands for."
            : $"pins offset {last}, but the call has only {Wording.Count(layout.Felts.Count, "felt")}.";
    }
}
