using Guardian.Protocol.Policies;
using Guardian.Protocol.Tokens;
using Guardian.Sandbox;
using Guardian.Starknet;
using Guardian.Starknet.Accounts;
using Guardian.Starknet.Rpc;
using Guardian.Starknet.Transactions;

namespace Guardian.Cli.Demo;

/// <summary>An ERC-4626 vault of STRK on a development chain, in which a share is worth one unit.</summary>
/// <param name="funder">Not the account that a trial's node pays from, whose nonces the relayer keeps.</param>
internal sealed class Vault(SendingAccount funder, Address address)
{
    public Address Address => address;

    /// <summary>What "vault:ADDRESS" stands for in a policy file.</summary>
    public List<ListedCall> Entries => Preset.Expand($"vault:{address}", default, []);

    public static async Task<Vault> DeployAsync(RpcClient rpc, CancellationToken cancellation = default)
    {
        var funder = (await new DevChain(rpc).GetAccountsAsync(cancellation))[^1];
        var artifact = ContractArtifact.BuiltIn.Single(known => known.Name == "vault");
        await funder.DeclareOnceAsync(artifact.Sierra, artifact.Casm, cancellation);
        var salt = await funder.GetNonceAsync(cancellation);
        (
            await funder.InvokeAsync(
                [UniversalDeployer.Deploy(artifact.Sierra.Hash, salt, [DevChain.Strk])],
                cancellation: cancellation
            )
        ).EnsureSucceeded();
        return new(funder, ContractAddress.Compute(artifact.Sierra.Hash, salt, [DevChain.Strk]));
    }

    /// <summary>Gives an account a position with none of its own funds, so that its cap is untouched.</summary>
    public async Task FundAsync(Address holder, Amount amount, CancellationToken cancellation = default)
    {
        await new DevChain(funder.Rpc).MintAsync(funder.Address, amount, cancellation);
        (
            await funder.InvokeAsync(
                [new Erc20(funder.Rpc, DevChain.Strk).Approve(address, amount), Deposit(amount, holder)],
                cancellation: cancellation
            )
        ).EnsureSucceeded();
    }

    public Call Deposit(Amount amount, Address holder) => Call.Of(address, "deposit", amount.Low, amount.High, holder);

    public Call Redeem(Amount shares, Address to, Address holder) =>
        Call.Of(address, "redeem", shares.Low, shares.High, to, holder);

    public Task<Amount> SharesOfAsync(Address holder) => new Erc20(funder.Rpc, address).GetBalanceAsync(holder);
}
