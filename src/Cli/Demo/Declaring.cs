using Guardian.Starknet.Accounts;
using Guardian.Starknet.Classes;

namespace Guardian.Cli.Demo;

internal static class Declaring
{
    /// <summary>Declares a class unless the chain has it.</summary>
    public static async Task DeclareOnceAsync(
        this SendingAccount payer,
        SierraClass sierra,
        CasmClass casm,
        CancellationToken cancellation
    )
    {
        if (!await payer.Rpc.IsDeclaredAsync(sierra.Hash, cancellation))
            (await payer.DeclareAsync(sierra, casm, cancellation: cancellation)).EnsureSucceeded();
    }
}
