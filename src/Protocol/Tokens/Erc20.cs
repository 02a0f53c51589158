using Guardian.Protocol.Contract;
using Guardian.Starknet.Chain;
using Guardian.Starknet.Hashing;
using Guardian.Starknet.Rpc;

namespace Guardian.Protocol.Tokens;

/// <summary>A fungible token's calls and views.</summary>
internal sealed class Erc20(RpcClient rpc, Address address)
{
    private static readonly Felt[] Standard =
    [
        .. "transfer transfer_from transferFrom approve increase_allowance increaseAllowance decrease_allowance decreaseAllowance"
            .Split(' ')
            .Select(name => Keccak.Selector(name)),
    ];

    public Address Address => address;

    /// <summary>Whether the entry point is a transfer or an approval, which a token's cap covers with no listed call.</summary>
    public static bool IsStandard(Felt selector) => Standard.Contains(selector);

    public Call Transfer(Address to, Amount amount) => Call.Of(address, "transfer", to, amount.Low, amount.High);

    public Call Approve(Address spender, Amount amount) =>
        Call.Of(address, "approve", spender, amount.Low, amount.High);

    /// <summary>Tokens from before Cairo 1 have only the second spelling.</summary>
    public async Task<Amount> GetBalanceAsync(
        Address owner,
        BlockId block = default,
        CancellationToken cancellation = default
    )
    {
        try
        {
            return await ReadAsync(Call.Of(address, "balance_of", owner), block, cancellation).ConfigureAwait(false);
        }
        catch (RpcErrorException error)
            when (error.Code is RpcErrorCode.EntryPointNotFound or RpcErrorCode.ContractError)
        {
            return await ReadAsync(Call.Of(address, "balanceOf", owner), block, cancellation).ConfigureAwait(false);
        }
    }

    public Task<Amount> GetAllowanceAsync(
        Address owner,
        Address spender,
        BlockId block = default,
        CancellationToken cancellation = default
    ) => ReadAsync(Call.Of(address, "allowance", owner, spender), block, cancellation);

    private async Task<Amount> ReadAsync(Call call, BlockId block, CancellationToken cancellation) =>
        new FeltReader(await rpc.CallAsync(call, block, cancellation).ConfigureAwait(false)).U256();
}
