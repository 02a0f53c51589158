using Guardian.Sandbox.Classes;
using Guardian.Sandbox.Execution;
using Guardian.Sandbox.State;
using Guardian.Starknet.Hashing;
using Guardian.Starknet.Transactions;

namespace Guardian.Sandbox.Blocks;

/// <summary>
/// An account of block zero. Its key comes from its label, so it is the same in every sandbox, and no secret.
/// </summary>
internal sealed class GenesisAccount
{
    public GenesisAccount(string label)
    {
        Secret = Keccak.Selector($"Guardian sandbox {label}");
        Key = PrivateKey.FromBigEndian(Secret.ToBigEndian());
        Address = ContractAddress.Compute(Catalogue.Account.Sierra.Hash, Felt.Zero, [Key.PublicKey]);
    }

    public Felt Secret { get; }

    public PrivateKey Key { get; }

    public Address Address { get; }
}

/// <summary>The state of block zero, made once by running the contracts' own constructors and mints.</summary>
internal static class Genesis
{
    /// <summary>A thousand tokens, of STRK and of ETH.</summary>
    public static Amount InitialBalance { get; } = Amount.Parse("1000000000000000000000");

    public static IReadOnlyList<GenesisAccount> Accounts { get; } =
    [.. Enumerable.Range(0, 10).Select(index => new GenesisAccount($"account {index}"))];

    /// <summary>Sends the transactions of devnet_mint, so that they use no one else's nonces.</summary>
    public static GenesisAccount Faucet { get; } = new("faucet");

    public static IReadOnlyList<KeyValuePair<StateKey, Felt>> State { get; } = Build();

    private static KeyValuePair<StateKey, Felt>[] Build()
    {
        var state = new PendingState(_ => Felt.Zero);
        var executor = new Executor(state, new([]), new(new(0, 0, _ => Felt.Zero)), Executor.MaxSteps);
        Deploy(UniversalDeployer.Address, Catalogue.Deployer);
        Deploy(Network.Strk, Catalogue.Token, Felt.FromShortString("StarkNet Token"), Felt.FromShortString("STRK"), 18);
        Deploy(Network.Eth, Catalogue.Token, Felt.FromShortString("Ether"), Felt.FromShortString("ETH"), 18);
        foreach (var account in Accounts.Append(Faucet))
        {
            Deploy(account.Address, Catalogue.Account, account.Key.PublicKey);
            var funds = account == Faucet ? InitialBalance * 1_000_000 : InitialBalance;
            foreach (var token in new[] { Network.Strk, Network.Eth })
                executor.Call(Address.Zero, token, Keccak.Selector("mint"), [account.Address, funds.Low, funds.High]);
        }

        return [.. state.Changes];

        void Deploy(Address address, ContractArtifact contract, params Felt[] calldata)
        {
            state[StateKey.Declared(contract.Sierra.Hash)] = Felt.One;
            executor.Deploy(Address.Zero, address, contract.Sierra.Hash, calldata);
        }
    }
}
