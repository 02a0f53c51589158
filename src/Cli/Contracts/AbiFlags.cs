using System.CommandLine;
using System.Text.Json;
using Guardian.Cli.Input;
using Guardian.Cli.Sending;
using Guardian.Protocol.Input;
using Guardian.Protocol.Words;
using Guardian.Starknet;
using Guardian.Starknet.Abi;
using Guardian.Starknet.Chain;
using Guardian.Starknet.Rpc;

namespace Guardian.Cli.Contracts;

/// <summary>A contract, its ABI, a function and its arguments on the command line.</summary>
internal sealed class AbiFlags
{
    private const int MaxArgumentBytes = 1 << 20;

    public Argument<string> Contract { get; } =
        new("CONTRACT") { Description = "An address, or a known token's symbol such as STRK." };

    public Argument<string> Function { get; } = new("FUNCTION") { Description = "The function's name." };

    public Argument<string[]> Values { get; } =
        new("ARGUMENT")
        {
            Description = "One for each argument: a plain value, or JSON for an array, a tuple, a struct or an enum.",
            Arity = ArgumentArity.ZeroOrMore,
        };

    public Option<string> ValuesFile { get; } =
        Flags.Text("--args", "FILE", "The arguments as JSON: an object by name, or an array in order.");

    public Option<string> Abi { get; } =
        Flags.Text("--abi", "FILE", "An ABI or a class, in place of the chain's. A proxy needs that of its code.");

    public Symbol[] Call => [Contract, Function, Values, ValuesFile, Abi];

    public Address ReadAddress(ChainRun run) =>
        Flags.Read(Contract.Name, run.Parsed.GetRequiredValue(Contract), text =>
            TokenInput.Parse(run.ChainId, text).Address
        );

    public async Task<ContractAbi> ReadAbiAsync(ChainRun run, Address contract, BlockId block = default)
    {
        try
        {
            return await ReadAbiOfClassAsync(run, await run.Rpc.GetClassHashAtAsync(contract, block, run.Cancellation));
        }
        catch (RpcErrorException error) when (error.Code == RpcErrorCode.ContractNotFound)
        {
            throw new CommandException($"No contract is deployed at {contract} on {run.ChainName}, in block {block}.");
        }
    }

    public async Task<ContractAbi> ReadAbiOfClassAsync(ChainRun run, Felt classHash)
    {
        if (run.Parsed.GetValue(Abi) is { } path)
            return UserFile.Parse(path, ContractAbi.Parse);
        try
        {
            return await ContractAbi.FetchAsync(run.Rpc, classHash, run.Cancellation);
        }
        catch (FormatException error)
        {
            throw new CommandException($"The ABI of class {classHash}: {error.Message} Give one with --abi.");
        }
    }

    public AbiFunction ReadFunction(ChainRun run, ContractAbi abi)
    {
        var name = run.Parsed.GetRequiredValue(Function).Trim();
        return abi.FindFunction(name)
            ?? throw new CommandException(
                $"The ABI has no function {Wording.Quote(name)}. "
                    + (
                        abi.FindFunction("__default__") is null
                            ? ValueWords.Choices(name, abi.Functions.Select(function => function.Name))
                            : "It is a proxy's: give the ABI of the code behind it with --abi."
                    )
            );
    }

    public Felt[] ReadCalldata(ChainRun run, AbiFunction function)
    {
        var words = run.Parsed.GetValue(Values) ?? [];
        if (run.Parsed.GetValue(ValuesFile) is not { } path)
            return function.EncodeArguments(JsonSerializer.SerializeToElement(words.Select(ReadWord)));
        return words.Length == 0
            ? UserFile.Parse(path, utf8 => function.EncodeArguments(ParseJson(utf8)), MaxArgumentBytes)
            : throw new CommandException("Give the arguments on the command line or with --args, not both.");
    }

    private static JsonElement ReadWord(string word, int index) =>
        word.TrimStart() is ['[' or '{' or '"', ..]
            ? Flags.Read($"Argument {index + 1}", word, text =>
                ParseJson(System.Text.Encoding.UTF8.GetBytes(text), true)
            )
            : JsonSerializer.SerializeToElement(word);

    /// <param name="isCopied">Whether it will be written out again, which only valid Unicode survives.</param>
    private static JsonElement ParseJson(ReadOnlySpan<byte> utf8, bool isCopied = false)
    {
        try
        {
            var json = JsonElement.Parse(
                utf8,
                new JsonDocumentOptions
                {
                    MaxDepth = ContractAbi.MaxDepth,
                    AllowTrailingCommas = true,
                    CommentHandling = JsonCommentHandling.Skip,
                }
            );
            return isCopied ? JsonSerializer.SerializeToElement(json) : json;
        }
        catch (JsonException error)
        {
            throw new FormatException(UserJson.Explain(error));
        }
    }
}
