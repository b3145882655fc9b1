export const exportPdf = (): string => "export as PDF";
