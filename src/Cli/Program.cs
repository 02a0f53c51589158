using Guardian.Cli;

return await GuardianCommand.RunAsync(args, Terminal.OfProcess());
